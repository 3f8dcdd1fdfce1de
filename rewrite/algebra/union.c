/* Unions of pieces. */
#include "rewrite/algebra/subplan.h"

#include "rewrite/remote/remote_query.h"

/* Gives every branch the keys that any has, and leaves out those with no row. */
static Pieces align_branches(const Context *context, const Pieces *branches, Slices *variables)
{
    Arena *arena = context->planner->arena;
    for (size_t i = 0; i < branches->count; i++) {
        slices_add_all(arena, variables, &branches->items[i]->variables);
    }
    const Piece all = {.variables = *variables};
    Pieces aligned = {0};
    for (size_t i = 0; i < branches->count; i++) {
        if (!piece_is_empty(branches->items[i])) {
            LIST_PUSH(arena, &aligned, context_align(context, branches->items[i], &all));
        }
    }
    return aligned;
}

static Piece *unite(Planner *planner, const Pieces *branches, const Slices *variables)
{
    if (branches->count <= 1) {
        return branches->count ? branches->items[0] : piece_empty(planner, variables);
    }
    Piece *piece = piece_new(planner, PIECE_UNION);
    piece->inputs = *branches;
    piece->variables = *variables;
    piece->certain = branches->items[0]->certain;
    for (size_t i = 0; i < branches->count; i++) {
        const Piece *branch = branches->items[i];
        if (!slices_contain_all(&branch->certain, &piece->certain)) {
            piece->certain = slices_intersection(planner->arena, &piece->certain, &branch->certain);
        }
        piece->estimate += branch->estimate;
    }
    return piece;
}

Piece *piece_union(const Context *context, const Pieces *branches)
{
    Slices variables = {0};
    Pieces aligned = align_branches(context, branches, &variables);
    Piece *fused = aligned.count > 1 ? fragment_union(context, &aligned) : NULL;
    return fused ? fused : unite(context->planner, &aligned, &variables);
}

Piece *piece_concatenate(const Context *context, const Pieces *branches)
{
    Slices variables = {0};
    Pieces aligned = align_branches(context, branches, &variables);
    return unite(context->planner, &aligned, &variables);
}
