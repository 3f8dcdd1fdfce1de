/* One run of a plan: what its operators share, and what is worked out about each node up front. */
#pragma once

#include "base/map.h"
#include "catalog/runtime.h"
#include "executor/functions/compiled_expression.h"
#include "rewrite/plan.h"

enum {
    STEPS_BETWEEN_CHECKS = 64,
    MOST_REQUESTS_AHEAD = 6,
};

typedef struct SharedRows SharedRows;

/* A bit for each variable, by its hash: two may share one, so this serves only for guesses. */
typedef uint64_t VariableBits;

VariableBits variable_bit(Slice variable);

typedef struct {
    const PlanNode *node;
    size_t number;  /* From 1, parents first. */
    size_t parents; /* How many nodes read this one. */
    size_t height;
    size_t joins;          /* The most joins and the like on a way down from here. */
    VariableBits bindable; /* Bindings for these would reach some request. */
    bool needs_endpoints;  /* It holds a SERVICE whose address is a variable. */

    /* For the node's expression, or else for each of its assignments or order conditions. An
     * aggregate has that of its argument, and COUNT(*) has NULL. */
    LIST(CompiledExpression *) compiled_expressions;

    size_t openings;
    SharedRows *shared;

    /* Only counted when the execution is analyzed. */
    uint64_t rows;
    uint64_t requests;
    int64_t microseconds;
} NodeState;

typedef struct {
    Runtime *runtime;
    const Catalog *catalog;
    const Plan *plan;
    Task *task;
    bool is_analyzed;

    Environment environment;
    LIST(NodeState *) states; /* By number. */
    Map states_by_node;
    Reply *peeked; /* Of a pass-through, if it was sent before it was opened. */
    size_t open_requests;
    uint32_t replies; /* How many have been numbered. */
    uint32_t steps;
    Arena arena;
} Execution;

/* For an execution whose first five fields are set, and the rest zero. Fails if the plan is too
 * deep or calls an unknown function. The execution must be closed either way. */
bool execution_prepare(Execution *execution, Error *error);
void execution_close(Execution *execution);

/* Forgets all that a run has read and counted, once its rows are closed, and prepares anew. */
bool execution_restart(Execution *execution, Error *error);

NodeState *execution_state(const Execution *execution, const PlanNode *node);

/* Whether each request gives the same terms whenever it is sent, and no blank node of a store. */
bool execution_reads_only_commits(const Execution *execution);

/* Called for each step of work; fails once the time is up or the client has left. */
static inline bool execution_step(Execution *execution, Error *error)
{
    return ++execution->steps % STEPS_BETWEEN_CHECKS || task_check(execution->task, error);
}

/* Whether a request that is not needed yet may be sent now. A store has only so many threads, and a
 * reply that waits to be read holds one. */
static inline bool execution_may_send_ahead(const Execution *execution)
{
    return execution->open_requests < MOST_REQUESTS_AHEAD;
}

/* Starts the plan. The rows must be closed before the execution is. */
Rows *execution_open(Execution *execution, Error *error);
