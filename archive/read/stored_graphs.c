#include "archive/read/stored_graphs.h"

#include "archive/model/side_record.h"
#include "archive/model/triple_set.h"
#include "store/sparql.h"

enum {
    GRAPHS_PER_QUERY = 64, /* Stores plan a longer UNION slowly, or refuse it. */
};

bool row_take_exact(Arena *arena, const Term *row, const Term *name, TripleSink sink, Error *error)
{
    Triple stored = triple_of_row(row);
    if (triple_is_normalisable(&stored) && !triple_is_side_record(&stored)) {
        return true;
    }
    /* A store may give a tag capitals of its own; the real ones are in a side record. */
    if (language_has_capital(stored.object.language)) {
        char *tag = (char *)arena_copy(arena, stored.object.language).data;
        for (char *c = tag; *c; c++) {
            *c |= 0x20;
        }
        stored.object.language.data = tag;
    }
    Triple exact = {0};
    bool ok = triple_from_stored(arena, &stored, &exact, error);
    exact.graph = *name;
    ok = ok && sink_take(sink, &exact, error);
    arena_reset(arena);
    return ok;
}

void stored_graphs_add(Arena *arena, StoredGraphs *graphs, Slice dataset_iri, StoredGraph graph,
                       bool has_side_records)
{
    LIST_PUSH(arena, graphs, graph);
    if (has_side_records) {
        graph.iri = side_graph(arena, dataset_iri, graph.iri);
        LIST_PUSH(arena, graphs, graph);
    }
}

typedef struct {
    const StoredGraphs *graphs;
    Arena arena;
} NumberedRows;

static bool take_row(void *context, const Term *row, Error *error)
{
    NumberedRows *rows = context;
    uint64_t number = 0;
    if (!slice_to_unsigned(row[3].value, &number) || number >= rows->graphs->count) {
        return FAIL(error, ERROR_STORE, "the store left a variable unbound that BIND had bound");
    }
    const StoredGraph *graph = &rows->graphs->items[number];
    return row_take_exact(&rows->arena, row, graph->name, graph->sink, error);
}

bool stored_graphs_read(Store *store, Task *task, const StoredGraphs *graphs, Error *error)
{
    NumberedRows rows = {.graphs = graphs};
    bool ok = true;
    for (size_t first = 0; ok && first < graphs->count; first += GRAPHS_PER_QUERY) {
        Buffer query = sparql_new();
        for (size_t i = first; i < graphs->count && i < first + GRAPHS_PER_QUERY; i++) {
            sparql_append(&query, i == first ? "SELECT ?s ?p ?o ?g {\n" : "UNION ");
            sparql_append(&query, "{ GRAPH $ { ?s ?p ?o } BIND(", graphs->items[i].iri);
            sparql_append_number(&query, i);
            sparql_append(&query, " AS ?g) }\n");
        }
        sparql_append(&query, "}");
        ok = sparql_select(store, task, &query, 4, take_row, &rows, error);
    }
    arena_free(&rows.arena);
    return ok;
}
