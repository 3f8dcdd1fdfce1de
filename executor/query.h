/* The one front door for running DIACHRON QL and plain SPARQL.
 *
 * A query is first prepared, which gives a plan that the caller may look at, and then run, which
 * gives rows. query_run() does both. Any number of threads may each run their own queries. */
#pragma once

#include "catalog/runtime.h"
#include "rewrite/rewrite.h"

/* Start with `QueryOptions options = {0};`: every field may be left empty. What the fields point
 * to must last until the query is freed. */
typedef struct {
    /* When to give up. Without one, the query has the time limit of the settings. */
    Task *task;

    /* Makes one version the default graph, by name. An empty version is the one at `time` if
     * `has_time` (ERROR_NOT_FOUND before the first), and else LATEST. */
    Slice dataset_name;
    Slice version_name;
    bool has_time;
    Instant time;

    /* For a caller that holds a catalog: it is used in place of the runtime's, and never refreshed.
     * `dataset` and `version` belong to it, and are an alternative to the names above. */
    const Catalog *catalog;
    const Dataset *dataset;
    const Version *version;

    const Delta *overlay;  /* Edits on top of that version. */
    Slices default_graphs; /* The protocol's default-graph-uri, */
    Slices named_graphs;   /* and named-graph-uri. */
    Slice base;            /* For relative IRIs. */
    bool is_diachron;      /* Predeclare the prefixes even if the text has no DIACHRON keyword. */
    PushDown push_down;    /* The stricter of this and the setting applies. */
    bool is_analyzed;      /* Count rows and time for each node, for executor/explain.h. */
} QueryOptions;

/* A plan, with its memory and the catalog that it points into. */
typedef struct PreparedQuery PreparedQuery;

/* Copies `text` and plans it, once more with a fresh catalog if it names something unknown. An
 * update is refused, and so is SERVICE to an address that the settings do not allow. `options` may
 * be NULL. */
PreparedQuery *query_prepare(Runtime *runtime, Slice text, const QueryOptions *options,
                             Error *error);

/* The same for a tree, which is left as it is and must outlive the result. */
PreparedQuery *query_prepare_tree(Runtime *runtime, const Query *tree, const QueryOptions *options,
                                  Error *error);

/* These live as long as the query. The last two are NULL unless the options chose a version. */
const Plan *query_plan(const PreparedQuery *query);
const Catalog *query_catalog(const PreparedQuery *query);
const Dataset *query_dataset(const PreparedQuery *query);
const Version *query_version(const PreparedQuery *query);

/* Starts the plan. The rows must be closed before the query is freed. A store's failure may show
 * only at the first rows_next(), so read one row before promising anyone an answer. */
Rows *query_open(PreparedQuery *query, Error *error);

/* A short cut for a caller that wants SPARQL JSON, to be tried at most once. If the plan is a
 * pass-through and the store's whole answer can be handed on as it is, this gives it, valid until
 * the query is freed. Otherwise it gives the empty slice, and query_open() is to follow. */
Slice query_peek_json(PreparedQuery *query);

/* Takes NULL. */
void query_free(PreparedQuery *query);

/* Prepare and open in one step; closing the rows frees the query. */
Rows *query_run(Runtime *runtime, Slice text, const QueryOptions *options, Error *error);
Rows *query_run_tree(Runtime *runtime, const Query *tree, const QueryOptions *options,
                     Error *error);
