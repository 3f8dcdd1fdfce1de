#include "rewrite/algebra/optional.h"

#include "grammar/traits.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/remote/push_down.h"

static Expression *conjunction(Arena *arena, const Expressions *conditions)
{
    if (conditions->count <= 1) {
        return conditions->count ? conditions->items[0] : NULL;
    }
    Expression *all = expression_apply(arena, BUILTIN_AND, NULL, NULL);
    all->arguments = *conditions;
    return all;
}

Subplan *subplan_left_join(const Context *context, Subplan *left, Subplan *right,
                           const Expressions *conditions, Expressions *filters)
{
    Planner *planner = context->planner;
    bool has_exists = expression_traits(conjunction(planner->arena, conditions)).has_exists;
    /* A row may match in one version and not in another, so it needs a copy for each. */
    left = context_align(context, left, has_exists ? NULL : right);
    Subplan *fused = remote_left_join(context, left, right, conditions);
    if (fused) {
        return fused;
    }
    Expressions rest = {0};
    LIST_APPEND(planner->arena, &rest, conditions);
    right = subplan_filter_early(context, right, &rest);
    left = subplan_filter_early(context, left, filters);
    PlanNode *node = node_between(planner, PLAN_LEFT_JOIN, left, right);
    slices_add_all(planner->arena, &node->variables, &right->variables);
    node->expression = node_expression(context, node, conjunction(planner->arena, &rest));
    return subplan_of_node(planner, node);
}

Subplan *subplan_minus(const Context *context, Subplan *left, Subplan *right, Expressions *filters)
{
    Planner *planner = context->planner;
    Slices keys = context_keys_in(context, right);
    Slices own = slices_difference(planner->arena, &right->variables, &keys);
    /* MINUS removes nothing without a shared variable, and a version's key is not one. */
    if (subplan_is_empty(right) || !slices_contain_any(&left->variables, &own)) {
        return left;
    }
    left = context_align(context, left, right);
    /* The store would count the keys as shared variables. */
    Subplan *fused = keys.count ? NULL : remote_minus(context, left, right);
    if (fused) {
        return fused;
    }
    PlanNode *node =
        node_between(planner, PLAN_MINUS, subplan_filter_early(context, left, filters), right);
    node->keys = keys;
    return subplan_of_node(planner, node);
}
