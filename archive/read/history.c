#include "archive/read/history.h"

#include "archive/read/exact.h"
#include "archive/read/graph_choice.h"
#include "catalog/encoding.h"
#include "catalog/graph_state.h"
#include "rdf/blank/namer.h"

#include <inttypes.h>

static bool has_had_graph(const History *history, const Term *name)
{
    return dataset_graph_states(history->arena, history->dataset, name).count > 0;
}

bool history_narrow(History *history, Slice name, Error *error)
{
    const Dataset *dataset = history->dataset;
    bool is_default = slice_equal(name, SLICE("default"));
    if (!name.length || (is_default && !dataset->has_named_graphs)) {
        return true;
    }
    Term *graph = ARENA_NEW(history->arena, Term);
    history->graph = graph;
    if (is_default) {
        return true;
    }
    *graph = term_blank(blank_name_in(name));
    if (!has_had_graph(history, graph)) {
        TRY(graph_name_parse(history->arena, name, graph, error));
    }
    return has_had_graph(history, graph) ||
           FAIL(error, ERROR_NOT_FOUND, "no version of \"%.*s\" has the graph %.*s%s",
                SLICE_ARGS(dataset->name), SLICE_ARGS(name),
                dataset->has_named_graphs ? "" : ": it is a dataset without named graphs");
}

Term history_key_graph(const History *history)
{
    return history->graph ? *history->graph : ANY_GRAPH;
}

typedef struct {
    const Term *graph;
    TripleSet *quads;
} QuadCollector;

static bool collect_quad(void *context, const Triple *triple, Error *error)
{
    const QuadCollector *collector = context;
    Triple quad = triple_in_graph(triple, collector->graph);
    return triple_set_add(collector->quads, &quad, error);
}

Difference *history_compare(const History *history, const Version *from, const Version *to,
                            Error *error)
{
    const Term *graph = history->graph;
    Difference *found = difference_open(history->runtime, history->task, history->dataset,
                                        graph ? version_graph(from, graph) : from,
                                        graph ? version_graph(to, graph) : to, error);
    if (!found || !graph) {
        return found;
    }
    const Config *config = runtime_config(history->runtime);
    QuadCollector removed = {graph, triple_set_new(config)};
    QuadCollector added = {graph, triple_set_new(config)};
    bool ok = triple_set_each(found->removed, (TripleSink){collect_quad, &removed}, error) &&
              triple_set_each(found->added, (TripleSink){collect_quad, &added}, error);
    difference_close(found);
    Difference *quads = ok ? difference_between(config, removed.quads, added.quads, error) : NULL;
    if (quads) {
        quads->has_graphs = true;
    }
    triple_set_free(removed.quads);
    triple_set_free(added.quads);
    return quads;
}

bool history_check_memory(const History *history, const char *what, Error *error)
{
    uint64_t limit = runtime_config(history->runtime)->limits.merge_memory;
    TRY(arena_reserve(history->arena, error));
    return history->arena->size <= limit ||
           FAIL(error, ERROR_LIMIT,
                "%s would take more than %" PRIu64 " bytes of memory; raise limits.merge_memory",
                what, limit);
}

bool history_collect(const History *history, Rows *rows, Triples *triples, Error *error)
{
    TRY(rows);
    Arena *arena = history->arena;
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW &&
           history_check_memory(history, "these triples", error)) {
        Triple triple = quad_of_row(rows, row);
        LIST_PUSH(arena, triples, triple_copy(arena, &triple));
    }
    rows_close(rows);
    return step == STEP_END;
}

static bool tabulate(const History *history, Rows *rows, InlineData *table, Error *error)
{
    TRY(rows);
    Arena *arena = history->arena;
    *table = (InlineData){0};
    for (size_t i = 0; i < rows->variables.count; i++) {
        LIST_PUSH(arena, &table->variables, arena_copy(arena, rows->variables.items[i]));
    }
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW &&
           history_check_memory(history, "the solutions of the pattern", error)) {
        for (size_t i = 0; i < table->variables.count; i++) {
            LIST_PUSH(arena, &table->cells, term_copy(arena, &row[i]));
        }
        table->row_count++;
    }
    rows_close(rows);
    return step == STEP_END;
}

QueryOptions history_query_options(const History *history, const Version *version)
{
    return (QueryOptions){.task = history->task,
                          .catalog = history->catalog,
                          .dataset = version ? history->dataset : NULL,
                          .version = version,
                          .is_diachron = true};
}

bool history_select(const History *history, Pattern *where, const QueryOptions *options,
                    InlineData *table, Error *error)
{
    Query *query = query_new(history->arena, QUERY_SELECT);
    query->is_star = true;
    query->is_diachron = true;
    query->where = where;
    query->base = options->base;
    return tabulate(history, query_run_tree(history->runtime, query, options, error), table, error);
}

bool history_query(const History *history, Buffer *query, InlineData *table, Error *error)
{
    QueryOptions options = history_query_options(history, NULL);
    Rows *rows = query_run(history->runtime, buffer_finish(query, history->arena), &options, error);
    return tabulate(history, rows, table, error);
}

bool history_ask_store(const History *history, Slice text, InlineData *table, Error *error)
{
    Store *store = runtime_store(history->runtime, history->dataset->backend);
    StoreQuery query = {text, SHAPE_SOLUTIONS, .joins_in_order = true};
    return tabulate(history, store_query(store, history->task, &query, error), table, error);
}

const StoreProfile *history_profile(const History *history)
{
    return history->catalog->backends.items[history->dataset->backend].profile;
}

bool history_encode(const History *history, const Term *term, Term *stored, Error *error)
{
    Store *store = runtime_store(history->runtime, history->dataset->backend);
    return encoding_apply(history->arena, store, history->task, history->dataset, term, stored,
                          error);
}

Term solution_apply(const InlineData *table, size_t row, const Term *term)
{
    if (term->kind != TERM_VARIABLE) {
        return *term;
    }
    size_t column = slices_find(&table->variables, term->value);
    return column == SLICE_NOT_FOUND ? (Term){0}
                                     : table->cells.items[row * table->variables.count + column];
}

Triple solution_instantiate(const InlineData *table, size_t row, const Triple *pattern)
{
    return (Triple){.subject = solution_apply(table, row, &pattern->subject),
                    .predicate = solution_apply(table, row, &pattern->predicate),
                    .object = solution_apply(table, row, &pattern->object),
                    .graph = solution_apply(table, row, &pattern->graph)};
}
