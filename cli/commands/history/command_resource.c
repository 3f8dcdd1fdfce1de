/* diachron resource: diachronic resources, which a curator defines by two patterns. */
#include "cli/shared/definition_options.h"
#include "cli/shared/resource_output.h"
#include "cli/shared/write_options.h"
#include "present/json.h"

static bool list(Invocation *invocation, const History *history, Error *error)
{
    const Definitions *definitions =
        definitions_load(history->arena, history->dataset, DEFINITIONS_OF_RESOURCES, error);
    TRY(definitions);
    json_t *names = invocation_has(invocation, "json") ? json_array() : NULL;
    for (size_t i = 0; i < definitions->resources.count; i++) {
        Slice name = definitions->resources.items[i].name;
        if (names) {
            json_array_append_new(names, slice_json(name));
        } else {
            output_format("%.*s\n", SLICE_ARGS(name));
        }
    }
    if (names) {
        output_json(names);
    }
    return true;
}

static bool show(Invocation *invocation, const History *history, Error *error)
{
    if (invocation_has(invocation, "definitions")) {
        definition_option_print(history->dataset, DEFINITIONS_OF_RESOURCES);
        return true;
    }
    if (invocation->arguments.count == 1) {
        return list(invocation, history, error);
    }
    const Version *head =
        argument_version(history->dataset, invocation_argument(invocation, 2), error);
    History narrowed;
    TRY(option_narrow(invocation, "graph", history, &narrowed, error));
    Timeline timeline;
    TRY(head &&
        timeline_read_defined(&narrowed, invocation->arguments.items[1], head, &timeline, error));
    if (!timeline.events.count) {
        output_note("its patterns match nothing in any version");
    }
    return resource_print_timeline(invocation, history, &timeline,
                                   !invocation_has(invocation, "changes"), error);
}

static bool run(Invocation *invocation, Error *error)
{
    if (invocation_has(invocation, "graph") && invocation->arguments.count < 2) {
        return FAIL(error, ERROR_USAGE, "--graph needs the name of a resource");
    }
    if (!invocation_has(invocation, "define")) {
        return invocation_with_history(invocation, show, error);
    }
    if (invocation->arguments.count > 1) {
        return FAIL(error, ERROR_USAGE, "--define takes the names of resources from its file");
    }
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    bool ok =
        writer && definition_option_store(invocation, writer, DEFINITIONS_OF_RESOURCES, error);
    writer_close(writer);
    return ok;
}

const Command command_resource = {
    .name = "resource",
    .group = COMMANDS_HISTORY,
    .summary = "Follow a resource that patterns identify and describe",
    .usage = "DATASET [NAME [VERSION]]\n"
             "DATASET --define FILE",
    .description = "A diachronic resource has a name, a pattern that finds it in any version and a "
                   "pattern that describes it, so it can be followed even when its IRI changes.\n"
                   "With NAME, this prints its state at each version that changed it, up to "
                   "VERSION. Without, it lists the names. --define replaces all the dataset's "
                   "definitions.",
    .examples = "diachron resource zoo --define resources.dql\n"
                "diachron resource zoo heaviest",
    .minimum_arguments = 1,
    .maximum_arguments = 3,
    .options =
        (const Option[]){
            {.name = "define",
             .value = "FILE",
             .help = "Keep the resources that this file defines"},
            {.name = "definitions", .help = "Print the definitions"},
            {.name = "changes", .help = "Show what each version changed, not the whole state"},
            OPTION_FOR_GRAPH,
            OPTION_FOR_JSON,
            {0},
        },
    .run = run,
};
