/* The text of our own queries and updates. */
#pragma once

#include "rdf/sink.h"
#include "store/store.h"

static inline Buffer sparql_new(void)
{
    return buffer_new(2 * GIB);
}

/* Appends `form`, taking a Slice from the arguments for each of these:
 *   $  an IRI     ^  a string     ~  text that was made here, such as a writer's guard
 * and a `const Term *` for each %. This is the one way to put values into the text of a query. */
void sparql_append(Buffer *out, const char *form, ...);

/* Appends a whole number, as SPARQL abbreviates it. */
void sparql_append_number(Buffer *out, uint64_t number);

/* Sends a SELECT of `width` columns and gives each row to `take`, which may stop it by failing.
 * Frees `query`. */
typedef bool RowTaker(void *context, const Term *row, Error *error);
bool sparql_select(Store *store, Task *task, Buffer *query, size_t width, RowTaker *take,
                   void *context, Error *error);

/* The same for a query that says which replicas may answer, or how long to wait. */
bool sparql_select_as(Store *store, Task *task, StoreQuery options, Buffer *query, size_t width,
                      RowTaker *take, void *context, Error *error);

/* The same for one that starts with VALUES, and is best joined in the order of its patterns. */
bool sparql_look_up(Store *store, Task *task, Buffer *query, size_t width, RowTaker *take,
                    void *context, Error *error);

/* The same for a query that gives one number. */
bool sparql_count(Store *store, Task *task, Buffer *query, uint64_t *count, Error *error);

/* The same for an ASK. */
bool sparql_ask(Store *store, Task *task, Buffer *query, bool *answer, Error *error);

bool sparql_has_triples(Store *store, Task *task, Slice graph, bool *has_triples, Error *error);

/* Gives `sink` all of one graph, as the store has it. */
bool sparql_read_graph(Store *store, Task *task, Slice graph, TripleSink sink, Error *error);

/* Sends an update, and frees it. */
bool sparql_update(Store *store, Task *task, Buffer *update, Error *error);
