#include "executor/query.h"

#include "base/memory.h"
#include "catalog/encoding.h"
#include "executor/access_check.h"
#include "executor/operators/pass_through.h"
#include "executor/prepared.h"
#include "executor/read_validation.h"
#include "grammar/tree_copy.h"

#include <stdlib.h>

/* A query as it was given: `tree`, or else `text`. */
typedef struct {
    Slice text;
    const Query *tree;
} QuerySource;

static bool choose_version(PreparedQuery *query, const QueryOptions *options, Error *error)
{
    const Dataset *dataset = options->dataset;
    TRY(dataset || !options->dataset_name.length ||
        (dataset = catalog_find_dataset(query->execution.catalog, options->dataset_name, error)));
    query->dataset = dataset;
    query->version = options->version;
    if (!dataset || query->version) {
        return true;
    }
    if (options->version_name.length) {
        return (query->version = dataset_find_version(dataset, options->version_name, error));
    }
    if (options->has_time) {
        return (query->version = dataset_version_at(dataset, options->time)) ||
               FAIL(error, ERROR_NOT_FOUND, "\"%.*s\" has no version dated at or before %s",
                    SLICE_ARGS(dataset->name), instant_format(&query->arena, options->time).data);
    }
    return (query->version = dataset_latest(dataset)) ||
           FAIL(error, ERROR_NOT_FOUND, "\"%.*s\" has no version yet", SLICE_ARGS(dataset->name));
}

static bool encode_term(void *context, Arena *arena, const Dataset *dataset, const Term *term,
                        Term *stored, Error *error)
{
    const Execution *execution = context;
    Store *store = runtime_store(execution->runtime, dataset->backend);
    return encoding_apply(arena, store, execution->task, dataset, term, stored, error);
}

static bool make_plan(PreparedQuery *query, QuerySource source, const QueryOptions *options,
                      Error *error)
{
    Execution *execution = &query->execution;
    const Config *config = runtime_config(execution->runtime);
    execution->catalog = options->catalog ? options->catalog : query->own_catalog;
    TRY(choose_version(query, options, error));
    axioms_return(&query->axioms);
    query->axioms = (AxiomLoan){execution->runtime, execution->task, execution->catalog,
                                .arena = &query->arena};
    PushDown configured = (PushDown)config->push_down;
    bool is_diachron = options->is_diachron || query->dataset;
    RewriteOptions rewriting = {
        .catalog = execution->catalog,
        .parse = {.base = options->base,
                  .prefixes = config->prefixes,
                  .nesting = config->limits.nesting,
                  .is_diachron = is_diachron},
        .push_down = options->push_down > configured ? options->push_down : configured,
        .default_graphs = options->default_graphs,
        .named_graphs = options->named_graphs,
        .dataset = query->dataset,
        .version = query->version,
        .overlay = options->overlay,
        .axioms = axioms_borrow,
        .axioms_context = &query->axioms,
        .encode = encode_term,
        .encode_context = execution,
    };
    Arena *arena = &query->arena;
    execution->plan = source.tree
                          ? rewrite_query(arena, tree_copy(arena, source.tree), &rewriting, error)
                          : access_check_rewrite(arena, source.text, &rewriting, error);
    return execution->plan;
}

static bool prepare(PreparedQuery *query, QuerySource source, const QueryOptions *options,
                    Error *error)
{
    Execution *execution = &query->execution;
    Runtime *runtime = execution->runtime;
    if (!options->catalog) {
        query->own_catalog = runtime_catalog(runtime, execution->task);
    }
    while (!make_plan(query, source, options, error)) {
        TRY(query->own_catalog &&
            runtime_retry(runtime, execution->task, &query->own_catalog, error));
        *error = (Error){0};
    }
    TRY(execution_prepare(execution, error));
    for (size_t i = 0; i < execution->states.count; i++) {
        const PlanNode *node = execution->states.items[i]->node;
        TRY(node->kind != PLAN_SERVICE || access_check_service(runtime, node->request, error));
    }
    return true;
}

static PreparedQuery *query_create(Runtime *runtime, QuerySource source,
                                   const QueryOptions *options, Error *error)
{
    static const QueryOptions defaults;
    options = options ? options : &defaults;
    PreparedQuery *query = memory_allocate(1, sizeof *query);
    if (!options->task) {
        query->own_task =
            task_new(&(TaskOptions){.time_limit = runtime_config(runtime)->limits.query_time});
    }
    query->execution = (Execution){
        .runtime = runtime,
        .task = options->task ? options->task : query->own_task,
        .is_analyzed = options->is_analyzed,
    };
    source.text = arena_copy(&query->arena, source.text);
    if (!prepare(query, source, options, error)) {
        query_free(query);
        return NULL;
    }
    return query;
}

PreparedQuery *query_prepare(Runtime *runtime, Slice text, const QueryOptions *options,
                             Error *error)
{
    return query_create(runtime, (QuerySource){.text = text}, options, error);
}

PreparedQuery *query_prepare_tree(Runtime *runtime, const Query *tree, const QueryOptions *options,
                                  Error *error)
{
    return query_create(runtime, (QuerySource){.tree = tree}, options, error);
}

const Plan *query_plan(const PreparedQuery *query)
{
    return query->execution.plan;
}

const Catalog *query_catalog(const PreparedQuery *query)
{
    return query->execution.catalog;
}

const Dataset *query_dataset(const PreparedQuery *query)
{
    return query->dataset;
}

const Version *query_version(const PreparedQuery *query)
{
    return query->version;
}

Rows *query_open(PreparedQuery *query, Error *error)
{
    return query_plan(query)->needs_validation.count
               ? read_validation_open(&query->execution, error)
               : execution_open(&query->execution, error);
}

Slice query_peek_json(PreparedQuery *query)
{
    const Plan *plan = query_plan(query);
    return plan->is_pass_through && plan->shape != SHAPE_GRAPH
               ? pass_through_peek_json(&query->execution)
               : (Slice){0};
}

void query_free(PreparedQuery *query)
{
    if (query) {
        execution_close(&query->execution);
        axioms_return(&query->axioms);
        catalog_release(query->own_catalog);
        task_free(query->own_task);
        arena_free(&query->arena);
        free(query);
    }
}

/* Rows that own their query. */
typedef struct {
    Rows rows;
    Rows *answer;
    PreparedQuery *query;
} Run;

static Step run_next(Rows *rows, const Term **row, Error *error)
{
    return rows_next(((Run *)rows)->answer, row, error);
}

static void run_close(Rows *rows)
{
    Run *run = (Run *)rows;
    rows_close(run->answer);
    query_free(run->query);
    free(run);
}

static Rows *run_open(PreparedQuery *query, Error *error)
{
    Rows *answer = query ? query_open(query, error) : NULL;
    if (!answer) {
        query_free(query);
        return NULL;
    }
    Run *run = memory_allocate(1, sizeof *run);
    *run = (Run){{answer->shape, answer->variables, run_next, run_close}, answer, query};
    return &run->rows;
}

Rows *query_run(Runtime *runtime, Slice text, const QueryOptions *options, Error *error)
{
    return run_open(query_prepare(runtime, text, options, error), error);
}

Rows *query_run_tree(Runtime *runtime, const Query *tree, const QueryOptions *options, Error *error)
{
    return run_open(query_prepare_tree(runtime, tree, options, error), error);
}
