/* The clauses of a SELECT that follow its WHERE. */
#include "rewrite/algebra/subplan.h"

#include "grammar/traits.h"
#include "grammar/variables.h"
#include "rewrite/algebra/grouping.h"
#include "rewrite/prepare.h"
#include "rewrite/remote/remote_query.h"

#include <math.h>

static Query projection_of(Arena *arena, const Slices *variables, Duplicates duplicates)
{
    Query query = {.duplicates = duplicates, .limit = NO_LIMIT};
    for (size_t i = 0; i < variables->count; i++) {
        LIST_PUSH(arena, &query.projection, (Assignment){.variable = variables->items[i]});
    }
    return query;
}

static bool have_same_order(const Slices *a, const Slices *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++) {
        TRY(slice_equal(a->items[i], b->items[i]));
    }
    return a->count == b->count;
}

/* Asks each request under `piece` for no more than the SELECT above it can use. */
static Piece *narrow(const Context *context, Piece *piece, const Slices *needed, Query shape)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    if (piece->kind == PIECE_UNION) {
        Pieces branches = {0};
        for (size_t i = 0; i < piece->inputs.count; i++) {
            LIST_PUSH(arena, &branches, narrow(context, piece->inputs.items[i], needed, shape));
        }
        return piece_concatenate(context, &branches);
    }
    if (piece->kind == PIECE_SPREAD) {
        Slices with_keys = slices_union(arena, needed, &piece->keys);
        if (piece->keys.count || shape.order_by.count) {
            shape.limit = NO_LIMIT;
            shape.order_by = (OrderConditions){0};
        }
        return piece_spread(planner, narrow(context, piece->inputs.items[0], &with_keys, shape),
                            &piece->keys, piece->spread, piece->table);
    }
    Slices kept = slices_intersection(arena, &piece->variables, needed);
    if (kept.count == piece->variables.count && shape.limit == NO_LIMIT) {
        return piece;
    }
    /* There, DISTINCT would keep the request from being seeded, which saves more. */
    if (piece->fragment && shape.limit == NO_LIMIT &&
        planner_dialect(planner, piece->fragment->needs.backend)->is_basic) {
        shape.duplicates = DUPLICATES_KEPT;
    }
    shape.projection = projection_of(arena, &kept, shape.duplicates).projection;
    Piece *narrower = fragment_select(context, piece, &shape);
    return narrower ? narrower : piece;
}

static Piece *narrow_for(const Context *context, Piece *where, const Query *query,
                         const Slices *keys)
{
    Arena *arena = context->planner->arena;
    Set needed = {0};
    bool is_plain = true;
    bool is_volatile = false;
    for (size_t i = 0; i < query->projection.count; i++) {
        const Assignment *item = &query->projection.items[i];
        set_add(arena, &needed, item->variable);
        expression_add_mentioned(arena, item->expression, &needed);
        is_plain &= !item->expression;
        is_volatile |= expression_traits(item->expression).is_volatile;
    }
    size_t projected = needed.members.count;
    for (size_t i = 0; i < query->order_by.count; i++) {
        expression_add_mentioned(arena, query->order_by.items[i].expression, &needed);
        is_plain &= query->order_by.items[i].expression->kind == EXPRESSION_TERM;
    }
    Query shape = {.limit = NO_LIMIT};
    shape.duplicates = is_volatile ? DUPLICATES_KEPT : query->duplicates;
    if (query->limit < INT32_MAX && query->offset < INT32_MAX && is_plain && keys->count == 0 &&
        (!query->duplicates || needed.members.count == projected)) {
        shape.limit = query->limit + query->offset;
        shape.order_by = query->order_by;
    }
    Slices with_keys = slices_union(arena, &needed.members, keys);
    return narrow(context, where, &with_keys, shape);
}

static Piece *order(const Context *context, Piece *piece, const OrderConditions *conditions)
{
    Planner *planner = context->planner;
    OrderConditions order = {0};
    for (size_t i = 0; i < conditions->count; i++) {
        OrderCondition condition = conditions->items[i];
        Traits traits = expression_traits(condition.expression);
        if (traits.has_exists || traits.has_extension) {
            Slice key = planner_new_variable(planner, "key");
            piece = piece_extend(context, piece, key, condition.expression);
            condition.expression = expression_variable(planner->arena, key);
        }
        LIST_PUSH(planner->arena, &order, condition);
    }
    if (order.count == 0) {
        return piece;
    }
    PlanNode *node = node_over(planner, PLAN_ORDER, piece);
    node->order = order;
    return piece_of_node(planner, node);
}

static Piece *project(Planner *planner, Piece *piece, const Slices *variables)
{
    if (have_same_order(&piece->variables, variables)) {
        return piece;
    }
    PlanNode *node = node_over(planner, PLAN_PROJECT, piece);
    node->variables = *variables;
    node->certain = slices_intersection(planner->arena, variables, &piece->certain);
    return piece_of_node(planner, node);
}

static Piece *slice(Planner *planner, Piece *piece, const Query *query, const Slices *keys)
{
    if (query->limit == NO_LIMIT && query->offset == 0) {
        return piece;
    }
    PlanNode *node = node_over(planner, PLAN_SLICE, piece);
    node->offset = query->offset;
    node->limit = query->limit;
    node->keys = *keys;
    if (keys->count == 0) {
        node->estimate = fmin(node->estimate, (double)query->limit);
    }
    return piece_of_node(planner, node);
}

static Piece *select_here(const Context *context, Piece *piece, Query query)
{
    Planner *planner = context->planner;
    Slices keys = context_keys_in(context, piece);
    if (query_is_grouped(&query)) {
        piece = grouping_apply(context, piece, &query, &keys);
        for (size_t i = 0; i < query.having.count; i++) {
            piece = piece_filter(context, piece, query.having.items[i]);
        }
        if (query.values) {
            piece = piece_join(context, piece, piece_table(planner, query.values));
        }
    } else {
        piece = narrow_for(context, piece, &query, &keys);
    }
    Slices variables = {0};
    for (size_t i = 0; i < query.projection.count; i++) {
        const Assignment *item = &query.projection.items[i];
        LIST_PUSH(planner->arena, &variables, item->variable);
        if (item->expression) {
            piece = piece_extend(context, piece, item->variable, item->expression);
        }
    }
    slices_add_all(planner->arena, &variables, &keys);
    piece = project(planner, order(context, piece, &query.order_by), &variables);
    if (query.duplicates == DUPLICATES_DISTINCT) {
        piece = piece_of_node(planner, node_over(planner, PLAN_DISTINCT, piece));
    }
    return slice(planner, piece, &query, &keys);
}

/* Whether a clause after WHERE reads data, or must be evaluated anew for each version. */
static bool depends_on_member(const Query *query)
{
    Query clauses = *query;
    clauses.where = NULL;
    Traits traits = pattern_traits(&(Pattern){.kind = PATTERN_SUBQUERY, .query = &clauses});
    return traits.has_exists || traits.is_volatile;
}

/* SELECT ?x ?x has one column. */
static Assignments without_repeats(Arena *arena, const Assignments *projection)
{
    Set seen = {0};
    Assignments distinct = {0};
    for (size_t i = 0; i < projection->count; i++) {
        if (set_add(arena, &seen, projection->items[i].variable)) {
            LIST_PUSH(arena, &distinct, projection->items[i]);
        }
    }
    return distinct;
}

Piece *piece_select(const Context *context, Piece *where, const Query *query)
{
    Planner *planner = context->planner;
    Query rest = *query;
    rest.projection = without_repeats(planner->arena, &query->projection);
    if (depends_on_member(query)) {
        where = context_align(context, where, NULL);
    }
    if (!query_is_grouped(query)) {
        for (size_t i = 0; i < query->having.count; i++) {
            where = piece_filter(context, where, query->having.items[i]);
        }
        if (query->values) {
            where = piece_join(context, piece_table(planner, query->values), where);
        }
        rest.having = (Expressions){0};
        rest.values = NULL;
    } else if (query_counts_distinct_rows(query)) {
        Slices visible = prepare_visible_variables(planner, query->where);
        where = piece_project(context, where, &visible, DUPLICATES_KEPT);
    }
    Piece *fused =
        context_keys_in(context, where).count ? NULL : fragment_select(context, where, &rest);
    return fused ? fused : select_here(context, where, rest);
}

Piece *piece_project(const Context *context, Piece *piece, const Slices *variables,
                     Duplicates duplicates)
{
    Query query = projection_of(context->planner->arena, variables, duplicates);
    return piece_select(context, piece, &query);
}
