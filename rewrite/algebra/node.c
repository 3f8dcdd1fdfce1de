#include "rewrite/algebra/node.h"

#include "rewrite/remote/request.h"
#include <assert.h>

static PlanNode *node_like(Planner *planner, PlanKind kind, const Subplan *subplan)
{
    PlanNode *node = ARENA_NEW(planner->arena, PlanNode);
    node->kind = kind;
    node->estimate = subplan->estimate;
    node->limit = NO_LIMIT;
    LIST_APPEND(planner->arena, &node->variables, &subplan->variables);
    LIST_APPEND(planner->arena, &node->always_bound, &subplan->always_bound);
    return node;
}

PlanNode *node_over(Planner *planner, PlanKind kind, Subplan *input)
{
    PlanNode *node = node_like(planner, kind, input);
    LIST_PUSH(planner->arena, &node->inputs, subplan_node(planner, input));
    return node;
}

static bool needs_left_side(const PlanNode *node)
{
    if (node->kind == PLAN_SERVICE) {
        return node->request->endpoint.kind == TERM_VARIABLE;
    }
    return (node->kind == PLAN_FILTER || node->kind == PLAN_PROJECT) &&
           needs_left_side(node->inputs.items[0]);
}

Subplan *subplan_of_node(Planner *planner, PlanNode *node)
{
    Subplan *subplan = subplan_new(planner, SUBPLAN_NODE);
    subplan->node = node;
    subplan->variables = node->variables;
    subplan->always_bound = node->always_bound;
    subplan->estimate = node->estimate;
    subplan->needs_left_side = needs_left_side(node);
    return subplan;
}

PlanNode *subplan_node(Planner *planner, Subplan *subplan)
{
    static const PlanKind kinds[] = {[SUBPLAN_REMOTE] = PLAN_REQUEST,
                                     [SUBPLAN_TABLE] = PLAN_TABLE,
                                     [SUBPLAN_UNION] = PLAN_UNION,
                                     [SUBPLAN_EXPANSION] = PLAN_EXPAND_VERSIONS};
    if (subplan->node) {
        return subplan->node;
    }
    assert(subplan->kind != SUBPLAN_NODE);
    PlanNode *node = node_like(planner, kinds[subplan->kind], subplan);
    node->request = subplan->remote ? request_select(planner, subplan) : NULL;
    node->table = subplan->table;
    node->keys = subplan->keys;
    node->expansion = subplan->expansion;
    for (size_t i = 0; i < subplan->inputs.count; i++) {
        LIST_PUSH(planner->arena, &node->inputs, subplan_node(planner, subplan->inputs.items[i]));
    }
    return subplan->node = node;
}

Subplan *subplan_seal(Planner *planner, Subplan *subplan)
{
    return subplan_of_node(planner, subplan_node(planner, subplan));
}

PlanNode *node_between(Planner *planner, PlanKind kind, Subplan *left, Subplan *right)
{
    PlanNode *node = node_over(planner, kind, left);
    LIST_PUSH(planner->arena, &node->inputs, subplan_node(planner, right));
    return node;
}
