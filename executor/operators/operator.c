#include "executor/operators/operator.h"

#include "base/memory.h"
#include "executor/operators/exists.h"

#include <assert.h>
#include <stdlib.h>

static const OperatorKind *const KINDS[] = {
    [PLAN_REQUEST] = &REQUEST_OPERATOR,       [PLAN_SERVICE] = &SERVICE_OPERATOR,
    [PLAN_TABLE] = &TABLE_OPERATOR,           [PLAN_JOIN] = &JOIN_OPERATOR,
    [PLAN_LEFT_JOIN] = &JOIN_OPERATOR,        [PLAN_MINUS] = &JOIN_OPERATOR,
    [PLAN_DIFFERENCE] = &DIFFERENCE_OPERATOR, [PLAN_UNION] = &UNION_OPERATOR,
    [PLAN_FILTER] = &FILTER_OPERATOR,         [PLAN_EXTEND] = &EXTEND_OPERATOR,
    [PLAN_GROUP] = &GROUP_OPERATOR,           [PLAN_ORDER] = &ORDER_OPERATOR,
    [PLAN_PROJECT] = &PROJECT_OPERATOR,       [PLAN_DISTINCT] = &DISTINCT_OPERATOR,
    [PLAN_SLICE] = &SLICE_OPERATOR,           [PLAN_EXPAND_VERSIONS] = &VERSION_EXPANSION_OPERATOR,
    [PLAN_CLOSURE] = &CLOSURE_OPERATOR,       [PLAN_CONSTRUCT] = &CONSTRUCT_OPERATOR,
    [PLAN_DESCRIBE] = &DESCRIBE_OPERATOR,
};

static bool is_measured(const Operator *self)
{
    return self->execution->is_analyzed && !self->kind->is_relay;
}

static Operator *open_as(const OperatorKind *kind, Execution *execution, const PlanNode *node,
                         RowDemand demand, Error *error)
{
    Operator *self = memory_allocate(1, kind->size);
    demand.bindings = bindings_keep(demand.bindings, &node->variables);
    *self = (Operator){kind, execution, node, execution_state(execution, node), .demand = demand};
    self->row = ARENA_ARRAY(&self->arena, Term, node->variables.count + 1);
    int64_t start = is_measured(self) ? clock_ticks() : 0;
    if (!execution_step(execution, error) || (kind->open && !kind->open(self, error)) ||
        !operator_hold(self, 0, error)) {
        operator_close(self);
        return NULL;
    }
    self->state->microseconds += start ? clock_ticks() - start : 0;
    return self;
}

Operator *operator_open_afresh(Execution *execution, const PlanNode *node, RowDemand demand,
                               Error *error)
{
    return open_as(KINDS[node->kind], execution, node, demand, error);
}

Operator *operator_open(Execution *execution, const PlanNode *node, RowDemand demand, Error *error)
{
    NodeState *state = execution_state(execution, node);
    assert(state); /* execution_prepare() has visited every node of the plan. */
    const OperatorKind *kind = KINDS[node->kind];
    if (demand.exists) {
        kind = exists_can_look_up(demand.exists, node) ? &LOOKUP_OPERATOR : kind;
    } else if (state->parents > 1 && node->kind != PLAN_TABLE && !state->needs_endpoints) {
        state->openings++;
        kind = state->shared || !bindings_helps(demand.bindings, state) ? &SHARED_OPERATOR : kind;
    }
    return open_as(kind, execution, node, demand, error);
}

bool operator_next(Operator *self, const Term **row, Error *error)
{
    *row = NULL;
    if (self->has_ended) {
        return true;
    }
    Exists *exists = self->kind->is_relay ? NULL : self->demand.exists;
    int64_t start = is_measured(self) ? clock_ticks() : 0;
    do {
        *row = NULL;
        TRY(execution_step(self->execution, error) && self->kind->next(self, row, error));
    } while (*row && exists && !exists_agrees(exists, &self->node->variables, *row));
    self->has_ended = !*row;
    if (start) {
        self->state->rows += !self->has_ended;
        self->state->microseconds += clock_ticks() - start;
    }
    return true;
}

void operator_close(Operator *self)
{
    if (!self) {
        return;
    }
    operator_close(self->input);
    if (self->kind->close) {
        self->kind->close(self);
    }
    budget_release(&self->execution->environment.budget, &self->held);
    arena_free(&self->scratch);
    arena_free(&self->arena);
    free(self);
}

bool operator_open_input(Operator *self, RowDemand demand, Error *error)
{
    const PlanNode *input = self->node->inputs.items[0];
    self->columns = columns_find(&self->arena, &self->node->variables, &input->variables);
    return (self->input = operator_open(self->execution, input, demand, error));
}

Evaluation operator_evaluation(Operator *self, const Term *row)
{
    Environment *environment = &self->execution->environment;
    arena_reset(&self->scratch);
    return (Evaluation){
        .environment = environment,
        .arena = &self->scratch,
        .row = row,
        .outer = self->demand.exists ? exists_bindings(self->demand.exists) : NULL,
        .solution = ++environment->blanks,
    };
}

bool operator_hold(Operator *self, size_t size, Error *error)
{
    return budget_hold(&self->execution->environment.budget, &self->held,
                       self->arena.size + self->scratch.size + size, error);
}
