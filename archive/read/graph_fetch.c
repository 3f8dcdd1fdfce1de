#include "archive/read/graph_fetch.h"

#include "archive/read/exact.h"
#include "base/set.h"
#include "catalog/graph_state.h"

/* A list is followed one cell a request. Past this many, reading the whole version is faster. */
enum {
    MOST_ROUNDS = 24
};

/* `triples`, then those of the blank nodes that they lead to. */
static Triples follow_blank_nodes(const Graph *graph, const Triples *triples)
{
    Triples reached = {triples->items, triples->count, 0};
    Set seen = {0};
    for (size_t i = 0; i < reached.count; i++) {
        Term object = reached.items[i].object;
        if (object.kind == TERM_BLANK && set_add(graph->arena, &seen, object.value)) {
            const Triples *about = graph_about(graph, &object);
            for (size_t j = 0; j < about->count; j++) {
                LIST_PUSH(graph->arena, &reached, about->items[j]);
            }
        }
    }
    return reached;
}

bool graph_fetch(Graph *graph, const History *history, const Version *version, const Triples *keys,
                 Error *error)
{
    if (!version || !keys->count) {
        return true;
    }
    Triples found = {0};
    Rows *rows = exact_triples_about(history->runtime, history->task, history->dataset, version,
                                     keys, error);
    TRY(history_collect(history, rows, &found, error));
    graph_add_all(graph, &found);
    return true;
}

bool graph_scan_blank_nodes(Graph *graph, const History *history, const Version *version,
                            Error *error)
{
    const Version *source = history->graph ? version_graph(version, history->graph) : version;
    Rows *rows = exact_triples(history->runtime, history->task, history->dataset, source, error);
    TRY(rows);
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW &&
           history_check_memory(history, "the version's blank nodes", error)) {
        Triple triple = quad_of_row(rows, row);
        triple.graph = history->graph ? *history->graph : triple.graph;
        if (triple_has_blank_node(&triple)) {
            triple = triple_copy(graph->arena, &triple);
            graph_add(graph, &triple);
        }
    }
    rows_close(rows);
    return step == STEP_END;
}

static bool fetch_by_scan(Graph *graph, const History *history, const Version *version,
                          Error *error)
{
    Graph blank = {.arena = graph->arena};
    TRY(graph_scan_blank_nodes(&blank, history, version, error));
    Triples reached = follow_blank_nodes(&blank, &graph->triples);
    graph_add_all(graph, &reached);
    return true;
}

bool graph_fetch_blank_nodes(Graph *graph, const History *history, const Version *version,
                             Error *error)
{
    Set asked = {0};
    size_t scanned = 0;
    for (size_t round = 0; scanned < graph->triples.count; round++) {
        if (round == MOST_ROUNDS) {
            return fetch_by_scan(graph, history, version, error);
        }
        Triples keys = {0};
        for (; scanned < graph->triples.count; scanned++) {
            const Triple *triple = &graph->triples.items[scanned];
            const Term *ends[] = {&triple->subject, &triple->object};
            for (size_t i = 0; i < 2; i++) {
                if (ends[i]->kind == TERM_BLANK && set_add(graph->arena, &asked, ends[i]->value)) {
                    LIST_PUSH(graph->arena, &keys,
                              (Triple){.subject = *ends[i], .graph = history_key_graph(history)});
                }
            }
        }
        TRY(graph_fetch(graph, history, version, &keys, error));
    }
    return true;
}
