/* diachron merge: one branch's changes into another. */
#include "catalog/dictionary.h"
#include "cli/shared/edit_options.h"
#include "cli/shared/history_options.h"

static bool merge(Invocation *invocation, Writer *writer, CommitOptions *options, Error *error)
{
    Arena *arena = invocation->arena;
    Slice name = invocation->arguments.items[1];
    const Version *theirs = argument_version(writer_dataset(writer), name, error);
    WorkingCopy *copy = theirs ? working_copy_open(arena, writer, options, error) : NULL;
    TRY(copy);
    if (dataset_mark_ancestors(arena, copy->history.dataset, copy->head)[theirs->position]) {
        edit_print_result(invocation, &(CommitResult){.version = copy->head}, "already merged");
        return true;
    }
    options->merged = arena_copy(arena, theirs->iri);
    if (!options->message.data) {
        options->message = arena_format(arena, "Merge %s into %s", name.data,
                                        options->branch.data ? options->branch.data : MAIN_BRANCH);
    }
    ThreeWayDiff diff;
    return three_way_diff_since_fork(&copy->history, copy->head, theirs, &diff, error) &&
           edit_resolve_and_commit(invocation, copy, &diff, error);
}

static bool run(Invocation *invocation, Error *error)
{
    CommitOptions options;
    TRY(invocation_edit_options(invocation, "into", &options, error));
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    bool ok = writer && merge(invocation, writer, &options, error);
    writer_close(writer);
    return ok;
}

const Command command_merge = {
    .name = "merge",
    .group = COMMANDS_BRANCH,
    .summary = "Bring a branch's changes into another branch",
    .usage = "DATASET BRANCH",
    .description =
        "Makes a version with two parents. BRANCH may be any version's name.\n"
        "It is a conflict when both sides changed the values of one subject and "
        "predicate differently, or one edited a resource that the other deleted, within one graph. "
        "Conflicts are listed, and nothing is written until all are settled. A patch "
        "is applied on top of the merge, in which the conflicts that it is about start "
        "as ours.",
    .examples = "diachron merge zoo draft\n"
                "diachron merge zoo main --into draft --theirs",
    .minimum_arguments = 2,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "into", .value = "BRANCH", .help = "Merge into this branch instead of main"},
            OPTIONS_FOR_CONFLICTS,
            OPTIONS_FOR_EDITS,
            {0},
        },
    .run = run,
};
