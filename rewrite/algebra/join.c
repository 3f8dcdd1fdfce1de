#include "rewrite/algebra/join.h"

#include "rewrite/algebra/node.h"
#include "rewrite/estimate.h"
#include "rewrite/remote/push_down.h"

Subplan *subplan_fuse(const Context *context, Subplan *left, Subplan *right)
{
    Planner *planner = context->planner;
    if (subplan_is_unit(left) || subplan_is_unit(right)) {
        return subplan_is_unit(left) ? right : left;
    }
    if (subplan_is_empty(left) || subplan_is_empty(right) || !planner_ok(planner)) {
        Slices variables = slices_union(planner->arena, &left->variables, &right->variables);
        return subplan_empty(planner, &variables);
    }
    return remote_join(context, left, right);
}

static Subplan *join_locally(Planner *planner, Subplan *left, Subplan *right)
{
    PlanNode *node = node_between(planner, PLAN_JOIN, left, right);
    slices_add_all(planner->arena, &node->variables, &right->variables);
    slices_add_all(planner->arena, &node->always_bound, &right->always_bound);
    node->estimate = estimate_join(left, right);
    return subplan_of_node(planner, node);
}

Subplan *subplan_join(const Context *context, Subplan *left, Subplan *right)
{
    Subplan *fused = subplan_fuse(context, left, right);
    if (fused) {
        return fused;
    }
    /* The left side gives the bindings of a bind join, so it is the smaller one, unless the other
     * needs it for its endpoint. */
    bool is_swapped =
        left->needs_left_side || (right->estimate < left->estimate && !right->needs_left_side);
    return join_locally(context->planner, is_swapped ? right : left, is_swapped ? left : right);
}

Subplan *subplan_difference(Planner *planner, Subplan *left, Subplan *right)
{
    if (subplan_is_empty(left) || subplan_is_empty(right)) {
        return left;
    }
    return subplan_of_node(planner, node_between(planner, PLAN_DIFFERENCE, left, right));
}

Subplan *context_align(const Context *context, Subplan *subplan, const Subplan *other)
{
    for (const Context *block = context; block; block = block->outer) {
        if ((!other || slices_contain_any(&other->variables, &block->keys)) &&
            !slices_contain_all(&subplan->variables, &block->keys)) {
            subplan = subplan_join(context, subplan, block->members);
        }
    }
    return subplan;
}
