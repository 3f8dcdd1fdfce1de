/* diachron materialize: one extra graph with all of a version. */
#include "archive/maintenance/maintenance.h"
#include "cli/shared/history_options.h"
#include "cli/shared/write_options.h"

static bool change(Invocation *invocation, Writer *writer, Error *error)
{
    const Dataset *dataset = writer_dataset(writer);
    const Version *version = argument_version(dataset, invocation->arguments.items[1], error);
    TRY(version);
    Slice name = arena_format(invocation->arena, "%.*s/%.*s", SLICE_ARGS(dataset->name),
                              SLICE_ARGS(version->label));
    const char *outcome;
    if (invocation_has(invocation, "undo")) {
        outcome = version->materialized.length ? "no longer materialized" : "not materialized";
        TRY(!version->materialized.length || maintenance_dematerialize(writer, version, error));
    } else if (version->materialized.length) {
        outcome = "already materialized";
    } else if (dataset->layout == LAYOUT_SNAPSHOT) {
        outcome = "a single graph already";
    } else {
        outcome = "materialized";
        TRY(maintenance_materialize(writer, version, error));
    }
    output_note("%s is %s", name.data, outcome);
    return true;
}

static bool run(Invocation *invocation, Error *error)
{
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    TRY(writer);
    bool ok = change(invocation, writer, error);
    if (invocation_has(invocation, "undo")) {
        return invocation_collect_garbage(invocation, writer, ok, error);
    }
    writer_close(writer);
    return ok;
}

const Command command_materialize = {
    .name = "materialize",
    .group = COMMANDS_MAINTAIN,
    .summary = "Give a version a graph of its own, for the fastest queries",
    .usage = "DATASET VERSION",
    .description = "Queries on the version then read that one graph. It takes as much space as a "
                   "plain copy.",
    .examples = "diachron materialize zoo v2\ndiachron materialize zoo v2 --undo",
    .minimum_arguments = 2,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "undo", .help = "Remove that graph again"},
            OPTIONS_FOR_GARBAGE_COLLECTION,
            {0},
        },
    .run = run,
};
