#include "executor/operators/execution.h"

#include "base/memory.h"
#include "executor/functions/blank.h"
#include "executor/operators/batches.h"
#include "executor/operators/pass_through.h"
#include "executor/operators/shared_rows.h"

#include <stdlib.h>

VariableBits variable_bit(Slice variable)
{
    return UINT64_C(1) << slice_hash(variable) % 64;
}

static VariableBits variable_bits(const Slices *variables)
{
    VariableBits bits = 0;
    for (size_t i = 0; i < variables->count; i++) {
        bits |= variable_bit(variables->items[i]);
    }
    return bits;
}

NodeState *execution_state(const Execution *execution, const PlanNode *node)
{
    return map_get(&execution->states_by_node, (Slice){(const char *)&node, sizeof node});
}

static bool add_compiled(Execution *execution, NodeState *state, const Expression *expression,
                         Error *error)
{
    const PlanNode *node = state->node;
    bool sees_own_row = node->kind == PLAN_LEFT_JOIN || node->kind == PLAN_EXTEND;
    const Slices *columns = sees_own_row ? &node->variables : &node->inputs.items[0]->variables;
    Slices tests = {0};
    for (size_t i = 0; i < node->tests.count; i++) {
        LIST_PUSH(&execution->arena, &tests, node->tests.items[i].variable);
    }
    if (node->kind == PLAN_GROUP && expression->kind == EXPRESSION_AGGREGATE) {
        expression = expression->arguments.count ? expression->arguments.items[0] : NULL;
    }
    CompiledExpression *compiled = NULL;
    TRY(!expression ||
        (compiled = expression_compile(&execution->arena, expression, columns, &tests, error)));
    LIST_PUSH(&execution->arena, &state->compiled_expressions, compiled);
    return true;
}

static bool compile_expressions(Execution *execution, NodeState *state, Error *error)
{
    const PlanNode *node = state->node;
    TRY(!node->expression || add_compiled(execution, state, node->expression, error));
    for (size_t i = 0; i < node->assignments.count; i++) {
        TRY(add_compiled(execution, state, node->assignments.items[i].expression, error));
    }
    for (size_t i = 0; i < node->order.count; i++) {
        TRY(add_compiled(execution, state, node->order.items[i].expression, error));
    }
    return true;
}

/* An expansion over named graphs turns bindings of their names into bindings of their parts. */
static VariableBits graph_name_bit(const NodeState *state)
{
    const PlanNode *node = state->node;
    bool takes_names = node->expansion->is_over_graphs && node->keys.count == 1 &&
                       (state->bindable & variable_bit(node->keys.items[0]));
    return takes_names ? variable_bit(node->table->variables.items[0]) : 0;
}

/* Given what its inputs can use, what the node itself can. */
static VariableBits own_bindable(const NodeState *state)
{
    const PlanNode *node = state->node;
    const Request *request = node->request;
    switch (node->kind) {
    case PLAN_REQUEST:
    case PLAN_SERVICE:
        return (request_takes_bindings(request) ? variable_bits(&request->bindable) : 0) |
               (state->needs_endpoints ? variable_bit(request->endpoint.value) : 0);
    case PLAN_SLICE:
    case PLAN_GROUP:
        return state->bindable & variable_bits(&node->keys);
    case PLAN_CLOSURE:
        return variable_bits(&node->variables);
    case PLAN_EXPAND_VERSIONS:
        return (state->bindable & variable_bits(&node->variables)) | graph_name_bit(state);
    default:
        return state->bindable & variable_bits(&node->variables);
    }
}

static bool fail_too_deep(Error *error)
{
    return FAIL(error, ERROR_LIMIT,
                "the query needs more than %d steps of merging, one on top of another; split it",
                DEEPEST_RECURSION);
}

static bool visit(Execution *execution, const PlanNode *node, size_t depth, Error *error);

static bool visit_child(Execution *execution, NodeState *state, const PlanNode *node, size_t depth,
                        Error *error)
{
    TRY(visit(execution, node, depth + 1, error));
    const NodeState *child = execution_state(execution, node);
    state->height = child->height < state->height ? state->height : child->height + 1;
    state->joins = child->joins < state->joins ? state->joins : child->joins;
    state->needs_endpoints |= child->needs_endpoints;
    return state->height <= DEEPEST_RECURSION || fail_too_deep(error);
}

static bool visit(Execution *execution, const PlanNode *node, size_t depth, Error *error)
{
    NodeState *state = execution_state(execution, node);
    if (state) {
        state->parents++;
        return true;
    }
    TRY(depth <= DEEPEST_RECURSION || fail_too_deep(error));
    state = ARENA_NEW(&execution->arena, NodeState);
    *state = (NodeState){.node = node, .number = execution->states.count + 1, .parents = 1};
    LIST_PUSH(&execution->arena, &execution->states, state);
    map_put(&execution->arena, &execution->states_by_node,
            (Slice){(const char *)&state->node, sizeof node}, state);

    state->needs_endpoints =
        node->kind == PLAN_SERVICE && node->request->endpoint.kind == TERM_VARIABLE;
    bool keeps_left = node->kind == PLAN_LEFT_JOIN || node->kind == PLAN_MINUS;
    for (size_t i = 0; i < node->inputs.count; i++) {
        TRY(visit_child(execution, state, node->inputs.items[i], depth, error));
        if (!i || !keeps_left) {
            state->bindable |= execution_state(execution, node->inputs.items[i])->bindable;
        }
    }
    for (size_t i = 0; i < node->tests.count; i++) {
        TRY(visit_child(execution, state, node->tests.items[i].plan, depth, error));
    }
    state->joins += node->kind != PLAN_UNION && node->inputs.count + node->tests.count > 1;
    state->bindable = own_bindable(state);
    return compile_expressions(execution, state, error);
}

/* With one store, terms are the same if they are to that store. */
static Identity choose_identity(const Execution *execution)
{
    const Request *first = NULL;
    for (size_t i = 0; i < execution->states.count; i++) {
        const PlanNode *node = execution->states.items[i]->node;
        first = first || node->kind != PLAN_REQUEST ? first : node->request;
        if (node->kind == PLAN_SERVICE ||
            (node->kind == PLAN_REQUEST && node->request->backend != first->backend)) {
            return IDENTITY_FAMILY;
        }
    }
    const StoreProfile *profile =
        execution->catalog->backends.items[first ? first->backend : 0].profile;
    return profile->merges_derived_types  ? IDENTITY_FAMILY
           : profile->normalises_literals ? IDENTITY_VALUE
                                          : IDENTITY_TERM;
}

bool execution_prepare(Execution *execution, Error *error)
{
    TRY(visit(execution, execution->plan->root, 0, error));
    execution->environment = (Environment){
        .budget.limit = runtime_config(execution->runtime)->limits.merge_memory,
        .identity = choose_identity(execution),
        .base = execution->plan->base,
        .now = clock_now(),
        .blank_scope = blank_scope_unique(&execution->arena),
    };
    return true;
}

void execution_close(Execution *execution)
{
    for (size_t i = 0; i < execution->states.count; i++) {
        NodeState *state = execution->states.items[i];
        shared_rows_free(state->shared);
        for (size_t k = 0; k < state->compiled_expressions.count; k++) {
            if (state->compiled_expressions.items[k]) {
                compiled_close(state->compiled_expressions.items[k]);
            }
        }
    }
    reply_close(execution->peeked);
    budget_close(&execution->environment.budget);
    arena_free(&execution->arena);
}

bool execution_restart(Execution *execution, Error *error)
{
    execution_close(execution);
    *execution = (Execution){execution->runtime, execution->catalog, execution->plan,
                             execution->task, .is_analyzed = execution->is_analyzed};
    return execution_prepare(execution, error);
}

bool execution_reads_only_commits(const Execution *execution)
{
    const Plan *plan = execution->plan;
    for (size_t i = 0; i < plan->datasets.count; i++) {
        TRY(!plan->datasets.items[i]->is_adopted && !plan->datasets.items[i]->is_original);
    }
    return plan->is_repeatable;
}

/* The root's rows, as the rest of the program reads them. */
typedef struct {
    Rows rows;
    Operator *root;
    bool is_answered; /* A boolean has at most one row. */
} Answer;

static Step answer_next(Rows *rows, const Term **row, Error *error)
{
    Answer *answer = (Answer *)rows;
    if (answer->is_answered) {
        return STEP_END;
    }
    answer->is_answered = rows->shape == SHAPE_BOOLEAN;
    return !operator_next(answer->root, row, error) ? STEP_ERROR : *row ? STEP_ROW : STEP_END;
}

static void answer_close(Rows *rows)
{
    operator_close(((Answer *)rows)->root);
    free(rows);
}

Rows *execution_open(Execution *execution, Error *error)
{
    const Plan *plan = execution->plan;
    if (plan->is_pass_through) {
        return pass_through_open(execution, error);
    }
    bool is_boolean = plan->shape == SHAPE_BOOLEAN;
    RowDemand demand = {.most = is_boolean, .may_stop_early = is_boolean};
    Operator *root = operator_open(execution, plan->root, demand, error);
    if (!root) {
        return NULL;
    }
    Answer *answer = memory_allocate(1, sizeof *answer);
    answer->rows = (Rows){plan->shape, is_boolean ? (Slices){0} : plan->root->variables,
                          answer_next, answer_close};
    answer->root = root;
    return &answer->rows;
}
