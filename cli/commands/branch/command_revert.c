/* diachron revert: a new version that undoes an earlier one. */
#include "cli/shared/edit_options.h"
#include "cli/shared/history_options.h"

static bool revert(Invocation *invocation, Writer *writer, CommitOptions *options, Error *error)
{
    const Version *version =
        argument_version(writer_dataset(writer), invocation->arguments.items[1], error);
    WorkingCopy *copy =
        version ? working_copy_open(invocation->arena, writer, options, error) : NULL;
    TRY(copy);
    bool restores = invocation_has(invocation, "to");
    options->skips_unchanged = true;
    if (!options->message.data) {
        options->message = arena_format(invocation->arena, "Revert %s%.*s", restores ? "to " : "",
                                        SLICE_ARGS(version->label));
    }
    ThreeWayDiff diff;
    return three_way_diff_from(&copy->history, restores ? copy->head : version, copy->head,
                               restores ? version : version->parent, &diff, error) &&
           edit_resolve_and_commit(invocation, copy, &diff, error);
}

static bool run(Invocation *invocation, Error *error)
{
    CommitOptions options;
    TRY(invocation_edit_options(invocation, "branch", &options, error));
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    bool ok = writer && revert(invocation, writer, &options, error);
    writer_close(writer);
    return ok;
}

const Command command_revert = {
    .name = "revert",
    .group = COMMANDS_BRANCH,
    .summary = "Undo what a version changed, as a new version",
    .usage = "DATASET VERSION",
    .description = "Takes back the difference between VERSION and its first parent, and keeps what "
                   "later versions did. Conflicts are as in merge, with that parent as their side.",
    .examples = "diachron revert zoo v3\n"
                "diachron revert zoo v1 --to",
    .minimum_arguments = 2,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            OPTION_FOR_BRANCH,
            {.name = "to", .help = "Undo all that came after VERSION instead"},
            OPTIONS_FOR_CONFLICTS,
            OPTIONS_FOR_EDITS,
            {0},
        },
    .run = run,
};
