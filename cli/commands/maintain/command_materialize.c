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
    GraphStates done = maintenance_list_states(invocation->arena, dataset, version, true);
    GraphStates divided = maintenance_list_states(invocation->arena, dataset, version, false);
    const char *outcome;
    if (invocation_has(invocation, "undo")) {
        outcome = done.count ? "no longer materialized" : "not materialized";
        TRY(!done.count || maintenance_dematerialize(writer, &done, error));
    } else if (divided.count) {
        outcome = "materialized";
        TRY(maintenance_materialize(writer, &divided, error));
    } else if (done.count) {
        outcome = "already materialized";
    } else {
        outcome = dataset->has_named_graphs ? "stored with one part for each graph already"
                                            : "a single graph already";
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
                   "plain copy.\n"
                   "With named graphs, each graph that is stored in several parts gets one. It "
                   "serves every version in which that graph is unchanged, and --undo takes it "
                   "from them all.",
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
