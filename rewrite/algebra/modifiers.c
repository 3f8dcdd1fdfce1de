#include "rewrite/algebra/modifiers.h"

#include "grammar/traits.h"
#include "grammar/variables.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/remote/select.h"
#include <assert.h>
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

/* Asks each request under `subplan` for no more than the SELECT above it can use. */
static Subplan *narrow(const Context *context, Subplan *subplan, const Slices *needed, Query shape)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    if (subplan->kind == SUBPLAN_UNION) {
        Subplans branches = {0};
        for (size_t i = 0; i < subplan->inputs.count; i++) {
            LIST_PUSH(arena, &branches, narrow(context, subplan->inputs.items[i], needed, shape));
        }
        return subplan_concatenate(context, &branches);
    }
    if (subplan->kind == SUBPLAN_EXPANSION) {
        Slices with_keys = slices_union(arena, needed, &subplan->keys);
        /* The expansion may drop rows, or add the columns to sort by, so the first rows below it
         * are not the first above. */
        if (subplan->keys.count || shape.order_by.count) {
            shape.limit = NO_LIMIT;
            shape.order_by = (OrderConditions){0};
        }
        return subplan_expand_versions(planner,
                                       narrow(context, subplan->inputs.items[0], &with_keys, shape),
                                       &subplan->keys, subplan->expansion, subplan->table);
    }
    Slices kept = slices_intersection(arena, &subplan->variables, needed);
    if (kept.count == subplan->variables.count && shape.limit == NO_LIMIT) {
        return subplan;
    }
    /* On such a store DISTINCT would rule out a bind join, which saves more. */
    if (subplan->remote && shape.limit == NO_LIMIT &&
        planner_dialect(planner, subplan->remote->requirements.backend)->fails_on_mixed_bindings) {
        shape.duplicates = DUPLICATES_KEPT;
    }
    shape.projection = projection_of(arena, &kept, shape.duplicates).projection;
    Subplan *narrower = remote_select(context, subplan, &shape);
    return narrower ? narrower : subplan;
}

static Subplan *narrow_for(const Context *context, Subplan *where, const Query *query,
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
    /* Rows that are equal now may differ once RAND() or the like is projected. */
    shape.duplicates = is_volatile ? DUPLICATES_KEPT : query->duplicates;
    /* Each request may stop after OFFSET + LIMIT rows only if those include its share of the
     * result: nothing is computed, no version is sliced apart, and DISTINCT drops no more later. */
    if (query->limit < INT32_MAX && query->offset < INT32_MAX && is_plain && keys->count == 0 &&
        (!query->duplicates || needed.members.count == projected)) {
        shape.limit = query->limit + query->offset;
        shape.order_by = query->order_by;
    }
    Slices with_keys = slices_union(arena, &needed.members, keys);
    return narrow(context, where, &with_keys, shape);
}

static Subplan *order(const Context *context, Subplan *subplan, const OrderConditions *conditions)
{
    Planner *planner = context->planner;
    OrderConditions order = {0};
    for (size_t i = 0; i < conditions->count; i++) {
        OrderCondition condition = conditions->items[i];
        Traits traits = expression_traits(condition.expression);
        /* Sorting can neither run a plan nor ask a store, so such a key is computed first. */
        if (traits.has_exists || traits.has_extension) {
            Slice key = planner_new_variable(planner, "key");
            subplan = subplan_extend(context, subplan, key, condition.expression);
            condition.expression = expression_variable(planner->arena, key);
        }
        LIST_PUSH(planner->arena, &order, condition);
    }
    if (order.count == 0) {
        return subplan;
    }
    PlanNode *node = node_over(planner, PLAN_ORDER, subplan);
    node->order = order;
    return subplan_of_node(planner, node);
}

static Subplan *project(Planner *planner, Subplan *subplan, const Slices *variables)
{
    if (have_same_order(&subplan->variables, variables)) {
        return subplan;
    }
    PlanNode *node = node_over(planner, PLAN_PROJECT, subplan);
    node->variables = *variables;
    node->always_bound = slices_intersection(planner->arena, variables, &subplan->always_bound);
    return subplan_of_node(planner, node);
}

static Subplan *slice(Planner *planner, Subplan *subplan, const Query *query, const Slices *keys)
{
    if (query->limit == NO_LIMIT && query->offset == 0) {
        return subplan;
    }
    PlanNode *node = node_over(planner, PLAN_SLICE, subplan);
    node->offset = query->offset;
    node->limit = query->limit;
    node->keys = *keys;
    if (keys->count == 0) {
        node->estimate = fmin(node->estimate, (double)query->limit);
    }
    return subplan_of_node(planner, node);
}

Subplan *modifiers_apply(const Context *context, Subplan *subplan, const Query *query,
                         const Slices *keys)
{
    Planner *planner = context->planner;
    Slices variables = {0};
    for (size_t i = 0; i < query->projection.count; i++) {
        const Assignment *item = &query->projection.items[i];
        LIST_PUSH(planner->arena, &variables, item->variable);
        if (item->expression) {
            subplan = subplan_extend(context, subplan, item->variable, item->expression);
        }
    }
    slices_add_all(planner->arena, &variables, keys);
    subplan = project(planner, order(context, subplan, &query->order_by), &variables);
    if (query->duplicates == DUPLICATES_DISTINCT) {
        subplan = subplan_of_node(planner, node_over(planner, PLAN_DISTINCT, subplan));
    }
    return slice(planner, subplan, query, keys);
}

Assignments projection_without_repeats(Arena *arena, const Assignments *projection)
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

Subplan *subplan_select_ungrouped(const Context *context, Subplan *where, const Query *query)
{
    assert(!query_is_grouped(query) && !query->having.count && !query->values);
    Slices keys = context_keys_in(context, where);
    /* The modifiers apply to each version, but the store would apply them to all together. */
    Subplan *fused = keys.count ? NULL : remote_select(context, where, query);
    return fused ? fused
                 : modifiers_apply(context, narrow_for(context, where, query, &keys), query, &keys);
}

Subplan *subplan_project(const Context *context, Subplan *subplan, const Slices *variables,
                         Duplicates duplicates)
{
    Arena *arena = context->planner->arena;
    Query query = projection_of(arena, variables, duplicates);
    query.projection = projection_without_repeats(arena, &query.projection);
    return subplan_select_ungrouped(context, subplan, &query);
}

Subplan *subplan_without(Planner *planner, Subplan *subplan, const Slices *unused)
{
    if (!slices_contain_any(&subplan->variables, unused)) {
        return subplan;
    }
    if (subplan->kind == SUBPLAN_EXPANSION) {
        return subplan_expand_versions(planner,
                                       subplan_without(planner, subplan->inputs.items[0], unused),
                                       &subplan->keys, subplan->expansion, subplan->table);
    }
    if (subplan->kind != SUBPLAN_REMOTE || subplan->remote->query) {
        return subplan;
    }
    Subplan *narrow = subplan_new(planner, SUBPLAN_REMOTE);
    narrow->remote = subplan->remote;
    narrow->estimate = subplan->estimate;
    narrow->variables = slices_difference(planner->arena, &subplan->variables, unused);
    narrow->always_bound = slices_difference(planner->arena, &subplan->always_bound, unused);
    return narrow;
}
