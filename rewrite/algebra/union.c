#include "rewrite/algebra/union.h"

#include "rewrite/algebra/join.h"
#include "rewrite/remote/push_down.h"

/* Gives every branch the keys that any has, and leaves out those with no row. */
static Subplans align_branches(const Context *context, const Subplans *branches, Slices *variables)
{
    Arena *arena = context->planner->arena;
    for (size_t i = 0; i < branches->count; i++) {
        slices_add_all(arena, variables, &branches->items[i]->variables);
    }
    const Subplan all = {.variables = *variables};
    Subplans aligned = {0};
    for (size_t i = 0; i < branches->count; i++) {
        if (!subplan_is_empty(branches->items[i])) {
            LIST_PUSH(arena, &aligned, context_align(context, branches->items[i], &all));
        }
    }
    return aligned;
}

static Subplan *unite(Planner *planner, const Subplans *branches, const Slices *variables)
{
    if (branches->count <= 1) {
        return branches->count ? branches->items[0] : subplan_empty(planner, variables);
    }
    Subplan *subplan = subplan_new(planner, SUBPLAN_UNION);
    subplan->inputs = *branches;
    subplan->variables = *variables;
    subplan->always_bound = branches->items[0]->always_bound;
    for (size_t i = 0; i < branches->count; i++) {
        const Subplan *branch = branches->items[i];
        if (!slices_contain_all(&branch->always_bound, &subplan->always_bound)) {
            subplan->always_bound =
                slices_intersection(planner->arena, &subplan->always_bound, &branch->always_bound);
        }
        subplan->estimate += branch->estimate;
    }
    return subplan;
}

Subplan *subplan_union(const Context *context, const Subplans *branches)
{
    Slices variables = {0};
    Subplans aligned = align_branches(context, branches, &variables);
    Subplan *fused = aligned.count > 1 ? remote_union(context, &aligned) : NULL;
    return fused ? fused : unite(context->planner, &aligned, &variables);
}

Subplan *subplan_concatenate(const Context *context, const Subplans *branches)
{
    Slices variables = {0};
    Subplans aligned = align_branches(context, branches, &variables);
    return unite(context->planner, &aligned, &variables);
}
