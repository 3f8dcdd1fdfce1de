#include "archive/read/history.h"
#include "catalog/encoding.h"

#include <inttypes.h>

Reading reading_of_writer(Arena *arena, const Writer *writer)
{
    return (Reading){arena, writer_runtime(writer), writer_task(writer), writer_catalog(writer),
                     writer_dataset(writer)};
}

bool reading_check_memory(const Reading *reading, const char *what, Error *error)
{
    uint64_t limit = runtime_config(reading->runtime)->limits.merge_memory;
    TRY(arena_claim(reading->arena, error));
    return reading->arena->size <= limit ||
           FAIL(error, ERROR_LIMIT,
                "%s would take more than %" PRIu64 " bytes of memory; raise limits.merge_memory",
                what, limit);
}

bool reading_collect(const Reading *reading, Rows *rows, Triples *triples, Error *error)
{
    TRY(rows);
    Arena *arena = reading->arena;
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW &&
           reading_check_memory(reading, "these triples", error)) {
        Triple triple = triple_of_row(row);
        LIST_PUSH(arena, triples, triple_copy(arena, &triple));
    }
    rows_close(rows);
    return step == STEP_END;
}

static bool tabulate(const Reading *reading, Rows *rows, InlineData *table, Error *error)
{
    TRY(rows);
    Arena *arena = reading->arena;
    *table = (InlineData){0};
    for (size_t i = 0; i < rows->variables.count; i++) {
        LIST_PUSH(arena, &table->variables, arena_copy(arena, rows->variables.items[i]));
    }
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW &&
           reading_check_memory(reading, "the solutions of the pattern", error)) {
        for (size_t i = 0; i < table->variables.count; i++) {
            LIST_PUSH(arena, &table->cells, term_copy(arena, &row[i]));
        }
        table->row_count++;
    }
    rows_close(rows);
    return step == STEP_END;
}

QueryOptions reading_query_options(const Reading *reading, const Version *version)
{
    return (QueryOptions){.task = reading->task,
                          .catalog = reading->catalog,
                          .dataset = version ? reading->dataset : NULL,
                          .version = version,
                          .is_diachron = true};
}

bool reading_select(const Reading *reading, Pattern *where, const QueryOptions *options,
                    InlineData *table, Error *error)
{
    Query *query = query_new(reading->arena, QUERY_SELECT);
    query->is_star = true;
    query->is_diachron = true;
    query->where = where;
    query->base = options->base;
    return tabulate(reading, query_run_tree(reading->runtime, query, options, error), table, error);
}

bool reading_query(const Reading *reading, const char *text, const Term *terms, InlineData *table,
                   Error *error)
{
    Buffer query = buffer_new(SIZE_MAX / 2);
    for (; *text; text++) {
        if (*text == '%') {
            term_write(&query, terms++);
        } else {
            buffer_append_char(&query, *text);
        }
    }
    QueryOptions options = reading_query_options(reading, NULL);
    Rows *rows =
        query_run(reading->runtime, buffer_finish(&query, reading->arena), &options, error);
    return tabulate(reading, rows, table, error);
}

bool reading_ask_store(const Reading *reading, Slice text, InlineData *table, Error *error)
{
    Store *store = runtime_store(reading->runtime, reading->dataset->backend);
    StoreQuery query = {text, SHAPE_SOLUTIONS, .joins_in_order = true};
    return tabulate(reading, store_query(store, reading->task, &query, error), table, error);
}

const StoreProfile *reading_profile(const Reading *reading)
{
    return reading->catalog->backends.items[reading->dataset->backend].profile;
}

bool reading_encode(const Reading *reading, const Term *term, Term *stored, Error *error)
{
    Store *store = runtime_store(reading->runtime, reading->dataset->backend);
    return encoding_apply(reading->arena, store, reading->task, reading->dataset, term, stored,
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
    return (Triple){solution_apply(table, row, &pattern->subject),
                    solution_apply(table, row, &pattern->predicate),
                    solution_apply(table, row, &pattern->object)};
}
