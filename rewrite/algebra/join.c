/* Operators on two pieces. */
#include "rewrite/algebra/subplan.h"

#include "grammar/traits.h"
#include "rewrite/algebra/estimate.h"
#include "rewrite/remote/remote_query.h"

static PlanNode *node_between(Planner *planner, PlanKind kind, Piece *left, Piece *right)
{
    PlanNode *node = node_over(planner, kind, left);
    LIST_PUSH(planner->arena, &node->inputs, piece_node(planner, right));
    return node;
}

static bool are_connected(const Piece *a, const Piece *b)
{
    return slices_contain_any(&a->variables, &b->variables);
}

/* The join, if it takes no node. */
static Piece *fuse(const Context *context, Piece *left, Piece *right)
{
    Planner *planner = context->planner;
    if (piece_is_unit(left) || piece_is_unit(right)) {
        return piece_is_unit(left) ? right : left;
    }
    if (piece_is_empty(left) || piece_is_empty(right) || !planner_ok(planner)) {
        Slices variables = slices_union(planner->arena, &left->variables, &right->variables);
        return piece_empty(planner, &variables);
    }
    return fragment_join(context, left, right);
}

static Piece *join_here(Planner *planner, Piece *left, Piece *right)
{
    PlanNode *node = node_between(planner, PLAN_JOIN, left, right);
    slices_add_all(planner->arena, &node->variables, &right->variables);
    slices_add_all(planner->arena, &node->certain, &right->certain);
    node->estimate = estimate_join(left, right);
    return piece_of_node(planner, node);
}

Piece *piece_join(const Context *context, Piece *left, Piece *right)
{
    Piece *fused = fuse(context, left, right);
    if (fused) {
        return fused;
    }
    bool is_swapped =
        left->needs_left_side || (right->estimate < left->estimate && !right->needs_left_side);
    return join_here(context->planner, is_swapped ? right : left, is_swapped ? left : right);
}

static Piece *fuse_all(const Context *context, const Pieces *operands)
{
    Piece *all = piece_unit(context->planner);
    for (size_t i = 0; i < operands->count && all; i++) {
        all = fuse(context, all, operands->items[i]);
    }
    return all;
}

static Piece *take(Pieces *pieces, size_t index)
{
    Piece *taken = pieces->items[index];
    pieces->count--;
    memmove(&pieces->items[index], &pieces->items[index + 1],
            (pieces->count - index) * sizeof *pieces->items);
    return taken;
}

/* Operands that share no variable stay apart: their product is larger than the two. */
static Pieces fuse_connected(const Context *context, const Pieces *operands)
{
    Pieces fused = {0};
    for (size_t i = 0; i < operands->count && planner_ok(context->planner); i++) {
        Piece *piece = operands->items[i];
        for (size_t j = fused.count; j > 0; j--) {
            Piece *other = fused.items[j - 1];
            Piece *both = are_connected(other, piece) ? fuse(context, other, piece) : NULL;
            if (both) {
                take(&fused, j - 1);
                piece = both;
            }
        }
        LIST_PUSH(context->planner->arena, &fused, piece);
    }
    return fused;
}

/* Lower is better. A version in common is no connection, as every row has one. */
static int rank(const Context *context, const Piece *joined, const Piece *candidate)
{
    Slices keys = context_keys_in(context, candidate);
    Slices own = slices_difference(context->planner->arena, &candidate->variables, &keys);
    if (candidate->needs_left_side) {
        return 2;
    }
    return slices_contain_any(&joined->variables, &own) ? 0 : 1;
}

static size_t choose_next(const Context *context, const Piece *joined, const Pieces *candidates)
{
    size_t best = 0;
    int best_rank = rank(context, joined, candidates->items[0]);
    for (size_t i = 1; i < candidates->count; i++) {
        const Piece *candidate = candidates->items[i];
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

Piece *piece_join_all(const Context *context, const Pieces *operands, Expressions *filters)
{
    Piece *joined = fuse_all(context, operands);
    if (joined) {
        return joined;
    }
    Pieces rest = fuse_connected(context, operands);
    for (size_t i = 0; i < rest.count; i++) {
        rest.items[i] = piece_filter_early(context, rest.items[i], filters);
    }
    joined = piece_unit(context->planner);
    while (rest.count && planner_ok(context->planner)) {
        Piece *next = take(&rest, choose_next(context, joined, &rest));
        joined = piece_filter_early(context, piece_join(context, joined, next), filters);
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

Piece *piece_left_join(const Context *context, Piece *left, Piece *right,
                       const Expressions *conditions, Expressions *filters)
{
    Planner *planner = context->planner;
    bool has_exists = expression_traits(conjunction(planner->arena, conditions)).has_exists;
    left = context_align(context, left, has_exists ? NULL : right);
    Piece *fused = fragment_left_join(context, left, right, conditions);
    if (fused) {
        return fused;
    }
    Expressions rest = {0};
    LIST_APPEND(planner->arena, &rest, conditions);
    right = piece_filter_early(context, right, &rest);
    left = piece_filter_early(context, left, filters);
    PlanNode *node = node_between(planner, PLAN_LEFT_JOIN, left, right);
    slices_add_all(planner->arena, &node->variables, &right->variables);
    node->expression = node_expression(context, node, conjunction(planner->arena, &rest));
    return piece_of_node(planner, node);
}

Piece *piece_minus(const Context *context, Piece *left, Piece *right, Expressions *filters)
{
    Planner *planner = context->planner;
    Slices keys = context_keys_in(context, right);
    Slices own = slices_difference(planner->arena, &right->variables, &keys);
    if (piece_is_empty(right) || !slices_contain_any(&left->variables, &own)) {
        return left;
    }
    left = context_align(context, left, right);
    Piece *fused = keys.count ? NULL : fragment_minus(context, left, right);
    if (fused) {
        return fused;
    }
    PlanNode *node =
        node_between(planner, PLAN_MINUS, piece_filter_early(context, left, filters), right);
    node->keys = keys;
    return piece_of_node(planner, node);
}

Piece *piece_difference(Planner *planner, Piece *left, Piece *right)
{
    if (piece_is_empty(left) || piece_is_empty(right)) {
        return left;
    }
    return piece_of_node(planner, node_between(planner, PLAN_DIFFERENCE, left, right));
}
