/* Operators on two pieces. */
#include "rewrite/subplan.h"

#include "grammar/traits.h"
#include "rewrite/estimate.h"
#include "rewrite/remote/remote_query.h"

static PlanNode *node_between(Planner *planner, PlanKind kind, Subplan *left, Subplan *right)
{
    PlanNode *node = node_over(planner, kind, left);
    LIST_PUSH(planner->arena, &node->inputs, subplan_node(planner, right));
    return node;
}

static bool are_connected(const Subplan *a, const Subplan *b)
{
    return slices_contain_any(&a->variables, &b->variables);
}

/* The join, if it takes no node. */
static Subplan *fuse(const Context *context, Subplan *left, Subplan *right)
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

static Subplan *join_here(Planner *planner, Subplan *left, Subplan *right)
{
    PlanNode *node = node_between(planner, PLAN_JOIN, left, right);
    slices_add_all(planner->arena, &node->variables, &right->variables);
    slices_add_all(planner->arena, &node->always_bound, &right->always_bound);
    node->estimate = estimate_join(left, right);
    return subplan_of_node(planner, node);
}

Subplan *subplan_join(const Context *context, Subplan *left, Subplan *right)
{
    Subplan *fused = fuse(context, left, right);
    if (fused) {
        return fused;
    }
    bool is_swapped =
        left->needs_left_side || (right->estimate < left->estimate && !right->needs_left_side);
    return join_here(context->planner, is_swapped ? right : left, is_swapped ? left : right);
}

static Subplan *fuse_all(const Context *context, const Subplans *operands)
{
    Subplan *all = subplan_unit(context->planner);
    for (size_t i = 0; i < operands->count && all; i++) {
        all = fuse(context, all, operands->items[i]);
    }
    return all;
}

static Subplan *take(Subplans *subplans, size_t index)
{
    Subplan *taken = subplans->items[index];
    subplans->count--;
    memmove(&subplans->items[index], &subplans->items[index + 1],
            (subplans->count - index) * sizeof *subplans->items);
    return taken;
}

/* Operands that share no variable stay apart: their product is larger than the two. */
static Subplans fuse_connected(const Context *context, const Subplans *operands)
{
    Subplans fused = {0};
    for (size_t i = 0; i < operands->count && planner_ok(context->planner); i++) {
        Subplan *subplan = operands->items[i];
        for (size_t j = fused.count; j > 0; j--) {
            Subplan *other = fused.items[j - 1];
            Subplan *both = are_connected(other, subplan) ? fuse(context, other, subplan) : NULL;
            if (both) {
                take(&fused, j - 1);
                subplan = both;
            }
        }
        LIST_PUSH(context->planner->arena, &fused, subplan);
    }
    return fused;
}

/* Lower is better. A version in common is no connection, as every row has one. */
static int rank(const Context *context, const Subplan *joined, const Subplan *candidate)
{
    Slices keys = context_keys_in(context, candidate);
    Slices own = slices_difference(context->planner->arena, &candidate->variables, &keys);
    if (candidate->needs_left_side) {
        return 2;
    }
    return slices_contain_any(&joined->variables, &own) ? 0 : 1;
}

static size_t choose_next(const Context *context, const Subplan *joined, const Subplans *candidates)
{
    size_t best = 0;
    int best_rank = rank(context, joined, candidates->items[0]);
    for (size_t i = 1; i < candidates->count; i++) {
        const Subplan *candidate = candidates->items[i];
        int candidate_rank = rank(context, joined, candidate);
        if (candidate_rank < best_rank ||
            (candidate_rank == best_rank &&
             candidate->estimate < candidates->items[best]->estimate)) {
            best = i;
            best_rank = candidate_rank;
        }
    }
    return best;
}

Subplan *subplan_join_all(const Context *context, const Subplans *operands, Expressions *filters)
{
    Subplan *joined = fuse_all(context, operands);
    if (joined) {
        return joined;
    }
    Subplans rest = fuse_connected(context, operands);
    for (size_t i = 0; i < rest.count; i++) {
        rest.items[i] = subplan_filter_early(context, rest.items[i], filters);
    }
    joined = subplan_unit(context->planner);
    while (rest.count && planner_ok(context->planner)) {
        Subplan *next = take(&rest, choose_next(context, joined, &rest));
        joined = subplan_filter_early(context, subplan_join(context, joined, next), filters);
    }
    return joined;
}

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
    if (subplan_is_empty(right) || !slices_contain_any(&left->variables, &own)) {
        return left;
    }
    left = context_align(context, left, right);
    Subplan *fused = keys.count ? NULL : remote_minus(context, left, right);
    if (fused) {
        return fused;
    }
    PlanNode *node =
        node_between(planner, PLAN_MINUS, subplan_filter_early(context, left, filters), right);
    node->keys = keys;
    return subplan_of_node(planner, node);
}

Subplan *subplan_difference(Planner *planner, Subplan *left, Subplan *right)
{
    if (subplan_is_empty(left) || subplan_is_empty(right)) {
        return left;
    }
    return subplan_of_node(planner, node_between(planner, PLAN_DIFFERENCE, left, right));
}
