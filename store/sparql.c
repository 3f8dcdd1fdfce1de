#include "store/sparql.h"

#include <inttypes.h>
#include <stdarg.h>

void sparql_append(Buffer *out, const char *form, ...)
{
    va_list arguments;
    va_start(arguments, form);
    while (*form) {
        size_t plain = strcspn(form, "$^~%");
        buffer_append(out, (Slice){form, plain});
        form += plain;
        if (*form == '%') {
            term_write(out, va_arg(arguments, const Term *));
            form++;
        } else if (*form) {
            Slice argument = va_arg(arguments, Slice);
            Term term = *form == '$' ? term_iri(argument) : term_string(argument);
            if (*form++ == '~') {
                buffer_append(out, argument);
            } else {
                term_write(out, &term);
            }
        }
    }
    va_end(arguments);
}

void sparql_append_number(Buffer *out, uint64_t number)
{
    buffer_format(out, "%" PRIu64, number);
}

bool sparql_select_as(Store *store, Task *task, StoreQuery options, Buffer *query, size_t width,
                      RowTaker *take, void *context, Error *error)
{
    options.text = buffer_slice(query);
    options.shape = SHAPE_SOLUTIONS;
    Rows *rows =
        buffer_check(query, "a query", error) ? store_query(store, task, &options, error) : NULL;
    buffer_free(query);
    TRY(rows);
    if (rows->variables.count != width) {
        rows_close(rows);
        return FAIL(error, ERROR_STORE,
                    "the store \"%.*s\" gave other columns than it was asked for",
                    SLICE_ARGS(store_name(store)));
    }
    const Term *row;
    Step step;
    do {
        step = rows_next(rows, &row, error);
    } while (step == STEP_ROW && take(context, row, error));
    rows_close(rows);
    return step == STEP_END;
}

bool sparql_select(Store *store, Task *task, Buffer *query, size_t width, RowTaker *take,
                   void *context, Error *error)
{
    return sparql_select_as(store, task, (StoreQuery){0}, query, width, take, context, error);
}

bool sparql_look_up(Store *store, Task *task, Buffer *query, size_t width, RowTaker *take,
                    void *context, Error *error)
{
    StoreQuery options = {.joins_in_order = true};
    return sparql_select_as(store, task, options, query, width, take, context, error);
}

static bool take_count(void *count, const Term *row, Error *error)
{
    return slice_to_unsigned(row[0].value, count) ||
           FAIL(error, ERROR_STORE, "the store gave \"%.*s\" for a count",
                SLICE_ARGS(row[0].value));
}

bool sparql_count(Store *store, Task *task, Buffer *query, uint64_t *count, Error *error)
{
    *count = 0;
    return sparql_select(store, task, query, 1, take_count, count, error);
}

bool sparql_ask(Store *store, Task *task, Buffer *query, bool *answer, Error *error)
{
    bool ok = buffer_check(query, "a query", error) &&
              store_ask(store, task, buffer_slice(query), answer, error);
    buffer_free(query);
    return ok;
}

bool sparql_has_triples(Store *store, Task *task, Slice graph, bool *has_triples, Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "ASK { GRAPH $ { ?s ?p ?o } }", graph);
    return sparql_ask(store, task, &query, has_triples, error);
}

static bool take_triple(void *sink, const Term *row, Error *error)
{
    Triple triple = triple_of_row(row);
    return sink_take(*(TripleSink *)sink, &triple, error);
}

bool sparql_read_graph(Store *store, Task *task, Slice graph, TripleSink sink, Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o { GRAPH $ { ?s ?p ?o } }", graph);
    return sparql_select(store, task, &query, 3, take_triple, &sink, error);
}

bool sparql_update(Store *store, Task *task, Buffer *update, Error *error)
{
    bool ok = buffer_check(update, "an update", error) &&
              store_update(store, task, buffer_slice(update), error);
    buffer_free(update);
    return ok;
}
