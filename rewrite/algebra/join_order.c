#include "rewrite/algebra/join_order.h"

#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"

static bool are_connected(const Subplan *a, const Subplan *b)
{
    return slices_contain_any(&a->variables, &b->variables);
}

static Subplan *fuse_all(const Context *context, const Subplans *operands)
{
    Subplan *all = subplan_unit(context->planner);
    for (size_t i = 0; i < operands->count && all; i++) {
        all = subplan_fuse(context, all, operands->items[i]);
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
            Subplan *both =
                are_connected(other, subplan) ? subplan_fuse(context, other, subplan) : NULL;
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
    /* One request is best, as the store has statistics. Otherwise the order is greedy: the smallest
     * operand that is connected comes next, so that bindings narrow its request. */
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
