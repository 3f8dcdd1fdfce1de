/* diachron blame: the version that each of a resource's triples came from. */
#include "archive/read/lineage.h"
#include "cli/shared/resource_output.h"
#include "present/listing.h"
#include "rdf/blank/namer.h"

/* A statement with blank nodes is as new as the newest of its triples. */
static const Version *find_newest(Arena *arena, const Map *versions, const Triples *triples,
                                  const Version *newest)
{
    for (size_t i = 0; i < triples->count; i++) {
        const Version *version = map_get(versions, triple_key(arena, &triples->items[i]));
        newest = version->position > newest->position ? version : newest;
    }
    return newest;
}

static bool print_table(const History *history, const Version *head, Slice iri,
                        const Origins *origins, Error *error)
{
    Arena *arena = history->arena;
    Graph graph = {.arena = arena};
    Map versions = {0};
    bool has_author = false;
    for (size_t i = 0; i < origins->count; i++) {
        const Origin *origin = &origins->items[i];
        graph_add(&graph, &origin->triple);
        map_put(arena, &versions, triple_key(arena, &origin->triple), origin->version);
        has_author |= origin->version->author.length > 0;
    }
    Labels labels = labels_new(history);
    labels_want(&labels, &graph.triples);
    TRY(labels_load(&labels, history, head, error));

    Grid grid = {.arena = arena};
    bool has_graphs = history->dataset->has_named_graphs;
    grid_add_columns(&grid, has_author ? "version date author" : "version date");
    grid_add_columns(&grid, has_graphs ? "graph statement" : "statement");
    Map graphs = resource_split(arena, &graph.triples);
    Graph shown = {.arena = arena};
    for (size_t i = 0; i < origins->count; i++) {
        const Origin *origin = &origins->items[i];
        const Term *subject = &origin->triple.subject;
        const Term *name = &origin->triple.graph;
        /* What another graph says of a blank node is no part of the statement that leads to it. */
        if (subject->kind == TERM_BLANK && !slice_equal(subject->value, blank_name_in(iri)) &&
            (!has_graphs || graph_contains(&shown, &origin->triple))) {
            continue;
        }
        Triples covered = {0};
        Slice line = resource_line(&labels, map_get(&graphs, name->value), &origin->triple,
                                   subject->kind == TERM_BLANK ? iri : subject->value, &covered);
        graph_add_all(&shown, &covered);
        const Version *version = find_newest(arena, &versions, &covered, origin->version);
        grid_add_cell(&grid, version->label);
        grid_add_cell(&grid, version_brief_date(arena, version));
        if (has_author) {
            grid_add_cell(&grid, version->author);
        }
        if (has_graphs) {
            grid_add_cell(&grid, labels_graph(&labels, name));
        }
        grid_add_cell(&grid, line);
    }
    grid_print(&grid);
    return true;
}

static bool show(Invocation *invocation, const History *history, Error *error)
{
    const Version *head =
        argument_version(history->dataset, invocation_argument(invocation, 2), error);
    History narrowed;
    TRY(option_narrow(invocation, "graph", history, &narrowed, error));
    Slice iri;
    Origins origins;
    TRY(head && argument_iri(history, invocation->arguments.items[1], &iri, error) &&
        lineage_blame(&narrowed, iri, head, &origins, error));
    if (invocation_has(invocation, "json")) {
        output_json(listing_origins(&origins));
        return true;
    }
    return print_table(history, head, iri, &origins, error);
}

static bool run(Invocation *invocation, Error *error)
{
    return invocation_with_history(invocation, show, error);
}

const Command command_blame = {
    .name = "blame",
    .group = COMMANDS_HISTORY,
    .summary = "Show which version brought each of a resource's triples",
    .usage = "DATASET IRI [VERSION]",
    .description = "Takes the triples of which IRI is the subject in VERSION, by default the "
                   "latest, and traces each back for as long as it was there. A triple that came "
                   "in by a merge is traced into the merged branch.",
    .examples = "diachron blame zoo http://example.org/zoo#Whale",
    .minimum_arguments = 2,
    .maximum_arguments = 3,
    .options = (const Option[]){OPTION_FOR_GRAPH, OPTION_FOR_JSON, {0}},
    .run = run,
};
