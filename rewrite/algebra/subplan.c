#include "rewrite/algebra/subplan.h"

#include "rewrite/remote/request.h"

Piece *piece_new(Planner *planner, PieceKind kind)
{
    Piece *piece = ARENA_NEW(planner->arena, Piece);
    piece->kind = kind;
    return piece;
}

static bool is_column_full(const InlineData *table, size_t column)
{
    for (size_t row = 0; row < table->row_count; row++) {
        if (table->cells.items[row * table->variables.count + column].kind == TERM_NONE) {
            return false;
        }
    }
    return true;
}

Piece *piece_table(Planner *planner, InlineData *table)
{
    Piece *piece = piece_new(planner, PIECE_TABLE);
    piece->table = table;
    piece->variables = table->variables;
    piece->estimate = (double)table->row_count;
    for (size_t column = 0; column < table->variables.count; column++) {
        if (is_column_full(table, column)) {
            LIST_PUSH(planner->arena, &piece->certain, table->variables.items[column]);
        }
    }
    return piece;
}

Piece *piece_row(Planner *planner, Slice variable, Term value)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    LIST_PUSH(planner->arena, &table->variables, variable);
    LIST_PUSH(planner->arena, &table->cells, value);
    table->row_count = 1;
    return piece_table(planner, table);
}

Piece *piece_unit(Planner *planner)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->row_count = 1;
    return piece_table(planner, table);
}

Piece *piece_empty(Planner *planner, const Slices *variables)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->variables = variables ? *variables : (Slices){0};
    return piece_table(planner, table);
}

bool piece_is_unit(const Piece *piece)
{
    return piece->kind == PIECE_TABLE && piece->table->row_count == 1 && !piece->variables.count;
}

bool piece_is_empty(const Piece *piece)
{
    return piece->kind == PIECE_TABLE && piece->table->row_count == 0;
}

static PlanNode *node_like(Planner *planner, PlanKind kind, const Piece *piece)
{
    PlanNode *node = ARENA_NEW(planner->arena, PlanNode);
    node->kind = kind;
    node->estimate = piece->estimate;
    node->limit = NO_LIMIT;
    LIST_APPEND(planner->arena, &node->variables, &piece->variables);
    LIST_APPEND(planner->arena, &node->certain, &piece->certain);
    return node;
}

PlanNode *node_over(Planner *planner, PlanKind kind, Piece *input)
{
    PlanNode *node = node_like(planner, kind, input);
    LIST_PUSH(planner->arena, &node->inputs, piece_node(planner, input));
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

Piece *piece_of_node(Planner *planner, PlanNode *node)
{
    Piece *piece = piece_new(planner, PIECE_NODE);
    piece->node = node;
    piece->variables = node->variables;
    piece->certain = node->certain;
    piece->estimate = node->estimate;
    piece->needs_left_side = needs_left_side(node);
    return piece;
}

PlanNode *piece_node(Planner *planner, Piece *piece)
{
    static const PlanKind kinds[] = {[PIECE_FRAGMENT] = PLAN_REQUEST,
                                     [PIECE_TABLE] = PLAN_TABLE,
                                     [PIECE_UNION] = PLAN_UNION,
                                     [PIECE_SPREAD] = PLAN_SPREAD};
    if (piece->node) {
        return piece->node;
    }
    PlanNode *node = node_like(planner, kinds[piece->kind], piece);
    node->request = piece->fragment ? request_select(planner, piece) : NULL;
    node->table = piece->table;
    node->keys = piece->keys;
    node->spread = piece->spread;
    for (size_t i = 0; i < piece->inputs.count; i++) {
        LIST_PUSH(planner->arena, &node->inputs, piece_node(planner, piece->inputs.items[i]));
    }
    return piece->node = node;
}

Piece *piece_seal(Planner *planner, Piece *piece)
{
    return piece_of_node(planner, piece_node(planner, piece));
}

Piece *piece_spread(Planner *planner, Piece *input, const Slices *keys, Spread *spread,
                    InlineData *table)
{
    Arena *arena = planner->arena;
    Piece *piece = piece_new(planner, PIECE_SPREAD);
    LIST_PUSH(arena, &piece->inputs, input);
    piece->keys = keys ? *keys : (Slices){0};
    piece->spread = spread ? spread : ARENA_NEW(arena, Spread);
    piece->table = table;
    piece->variables = input->variables;
    piece->certain = input->certain;
    piece->estimate = input->estimate;
    if (!piece->spread->only_prunes) {
        Slices variables = slices_difference(arena, &input->variables, &piece->keys);
        Slices certain = slices_difference(arena, &input->certain, &piece->keys);
        piece->variables = slices_union(arena, &variables, &table->variables);
        piece->certain = slices_union(arena, &certain, &table->variables);
        piece->estimate *= (double)table->row_count;
    }
    return piece;
}

Piece *piece_without(Planner *planner, Piece *piece, const Slices *unused)
{
    if (!slices_contain_any(&piece->variables, unused)) {
        return piece;
    }
    if (piece->kind == PIECE_SPREAD) {
        return piece_spread(planner, piece_without(planner, piece->inputs.items[0], unused),
                            &piece->keys, piece->spread, piece->table);
    }
    if (piece->kind != PIECE_FRAGMENT || piece->fragment->query) {
        return piece;
    }
    Piece *narrow = piece_new(planner, PIECE_FRAGMENT);
    narrow->fragment = piece->fragment;
    narrow->estimate = piece->estimate;
    narrow->variables = slices_difference(planner->arena, &piece->variables, unused);
    narrow->certain = slices_difference(planner->arena, &piece->certain, unused);
    return narrow;
}

Slices context_keys_in(const Context *context, const Piece *piece)
{
    Slices keys = {0};
    for (const Context *block = context; block; block = block->outer) {
        if (slices_contain_any(&piece->variables, &block->keys)) {
            slices_add_all(context->planner->arena, &keys, &block->keys);
        }
    }
    return keys;
}

Piece *context_align(const Context *context, Piece *piece, const Piece *other)
{
    for (const Context *block = context; block; block = block->outer) {
        if ((!other || slices_contain_any(&other->variables, &block->keys)) &&
            !slices_contain_all(&piece->variables, &block->keys)) {
            piece = piece_join(context, piece, block->members);
        }
    }
    return piece;
}
