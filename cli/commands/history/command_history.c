/* diachron history: one resource through the versions. */
#include "cli/shared/resource_output.h"

static bool show(Invocation *invocation, const History *history, Error *error)
{
    const Version *head =
        argument_version(history->dataset, invocation_argument(invocation, 2), error);
    History narrowed;
    TRY(option_narrow(invocation, "graph", history, &narrowed, error));
    Slice iri;
    Timeline timeline;
    return head && argument_iri(history, invocation->arguments.items[1], &iri, error) &&
           timeline_read(&narrowed, iri, head, &timeline, error) &&
           resource_print_timeline(invocation, history, &timeline,
                                   invocation_has(invocation, "states"), error);
}

static bool run(Invocation *invocation, Error *error)
{
    return invocation_with_history(invocation, show, error);
}

const Command command_history = {
    .name = "history",
    .group = COMMANDS_HISTORY,
    .summary = "Show how a resource changed from version to version",
    .usage = "DATASET IRI [VERSION]",
    .description = "Lists, oldest first, the versions that changed the triples of which IRI is the "
                   "subject, or their blank nodes. It follows VERSION, by default the latest, and "
                   "its first parents. IRI may use a configured prefix.",
    .examples = "diachron history zoo http://example.org/zoo#Whale",
    .minimum_arguments = 2,
    .maximum_arguments = 3,
    .options =
        (const Option[]){
            {.name = "states", .help = "Show the whole description after each change"},
            OPTION_FOR_GRAPH,
            OPTION_FOR_JSON,
            {0},
        },
    .run = run,
};
