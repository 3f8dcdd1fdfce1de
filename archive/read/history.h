/* What every look at a dataset's history starts from. */
#pragma once

#include "archive/model/difference.h"
#include "executor/query.h"

typedef struct {
    Arena *arena; /* Holds the results, which may also point into the catalog. */
    Runtime *runtime;
    Task *task;
    const Catalog *catalog;
    const Dataset *dataset;
    const Term *graph; /* The one graph to look at, or NULL for all; see history_narrow(). */
} History;

/* Narrows differences, timelines and blame to the graph that a user names: as graph_name_parse() or
 * blank_name_in() takes it. An empty name changes nothing. Fails with ERROR_NOT_FOUND
 * if no version has had that named graph. What is read stays quads. */
bool history_narrow(History *history, Slice name, Error *error);

/* The graph of a key that looks triples up: the one, or ANY_GRAPH. */
Term history_key_graph(const History *history);

/* As difference_open(), within the graph that the history is narrowed to. */
Difference *history_compare(const History *history, const Version *from, const Version *to,
                            Error *error);

/* Fails once the arena has outgrown the process's memory or, naming `what`, limits.merge_memory. */
bool history_check_memory(const History *history, const char *what, Error *error);

/* Copies `rows` to the end of `triples`, and closes them. NULL rows fail, leaving the error that
 * came with them. */
bool history_collect(const History *history, Rows *rows, Triples *triples, Error *error);

/* Options for a query in this catalog, with `version`, if not NULL, as its default graph. */
QueryOptions history_query_options(const History *history, const Version *version);

/* The solutions of a group: SELECT *. */
bool history_select(const History *history, Pattern *where, const QueryOptions *options,
                    InlineData *table, Error *error);

/* The rows of a DIACHRON query that sparql_append() has made. Frees `query`. */
bool history_query(const History *history, Buffer *query, InlineData *table, Error *error);

/* The rows of a SELECT for the dataset's store itself, whose terms are as it has them. Its patterns
 * must stand in the best order for joining. */
bool history_ask_store(const History *history, Slice text, InlineData *table, Error *error);
const StoreProfile *history_profile(const History *history);

/* The term to name in such a SELECT, in the dataset's encoding. */
bool history_encode(const History *history, const Term *term, Term *stored, Error *error);

/* What a variable is bound to in one row of a table (TERM_NONE if nothing); any other term as it
 * is. */
Term solution_apply(const InlineData *table, size_t row, const Term *term);
Triple solution_instantiate(const InlineData *table, size_t row, const Triple *pattern);
