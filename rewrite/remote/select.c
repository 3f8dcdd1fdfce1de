#include "rewrite/remote/select.h"

#include "grammar/traits.h"
#include "rewrite/remote/clause.h"
#include "rewrite/remote/expression.h"
#include "rewrite/remote/scoping.h"
#include "rewrite/remote/workaround.h"
#include <math.h>

static bool translate(const Context *context, Requirements *requirements, Expression **expression)
{
    return !*expression || (*expression = remote_expression(context, requirements, *expression));
}

static bool translate_assignments(const Context *context, Requirements *requirements,
                                  Assignments *assignments)
{
    Assignments copy = {0};
    LIST_APPEND(context->planner->arena, &copy, assignments);
    *assignments = copy;
    for (size_t i = 0; i < copy.count; i++) {
        TRY(translate(context, requirements, &copy.items[i].expression));
    }
    return true;
}

static bool is_renamed(const Assignment *key)
{
    return key->expression && expression_is_variable(key->expression) && key->variable.length &&
           !slice_equal(key->variable, key->expression->term.value);
}

/* Replaces each list of `query` with a translated copy. */
static bool translate_clauses(const Context *context, Requirements *requirements, Query *query)
{
    Arena *arena = context->planner->arena;
    Expressions having = {0};
    OrderConditions order = {0};
    LIST_APPEND(arena, &having, &query->having);
    LIST_APPEND(arena, &order, &query->order_by);
    query->having = having;
    query->order_by = order;
    for (size_t i = 0; i < having.count; i++) {
        TRY(translate(context, requirements, &having.items[i]));
    }
    for (size_t i = 0; i < order.count; i++) {
        TRY(translate(context, requirements, &order.items[i].expression));
    }
    TRY(translate_assignments(context, requirements, &query->projection) &&
        translate_assignments(context, requirements, &query->group_by));
    for (size_t i = 0; i < query->group_by.count; i++) {
        Assignment *key = &query->group_by.items[i];
        if (is_renamed(key) &&
            planner_dialect(context->planner, requirements->backend)->ignores_renamed_keys) {
            /* The same value, but no longer a bare variable. */
            key->expression = expression_apply(arena, BUILTIN_COALESCE, key->expression, NULL);
        }
    }
    return true;
}

static bool is_sliced(const Query *query)
{
    return query->limit != NO_LIMIT || query->offset;
}

static bool only_projects(const Query *query)
{
    for (size_t i = 0; i < query->projection.count; i++) {
        TRY(!query->projection.items[i].expression);
    }
    return !query_is_grouped(query) && !is_sliced(query) && !query->order_by.count;
}

/* Whether the query has only the modifiers that `mishandles_modifiers` leaves. */
static bool has_trusted_modifiers(Arena *arena, const Subplan *where, const Query *query)
{
    if (where->remote->query || query->having.count || query->order_by.count || query->offset ||
        query->limit == 0 || (query_is_grouped(query) && query->duplicates)) {
        return false;
    }
    for (size_t i = 0; i < query->group_by.count; i++) {
        const Assignment *key = &query->group_by.items[i];
        TRY(!key->expression && slices_contain(&where->always_bound, key->variable));
    }
    Slices counted = {0};
    for (size_t i = 0; i < query->projection.count; i++) {
        const Assignment *item = &query->projection.items[i];
        const Expression *value = item->expression;
        if (!value) {
            TRY(slices_contain(&where->variables, item->variable));
        } else if (!expression_traits(value).has_extension) {
            TRY(value->kind == EXPRESSION_AGGREGATE);
            Slice name =
                value->arguments.count ? value->arguments.items[0]->term.value : SLICE("*");
            TRY(!value->arguments.count || slices_contain(&where->variables, name));
            /* The same aggregate twice breaks the reply. */
            TRY(!slices_contain(&counted, name));
            LIST_PUSH(arena, &counted, name);
        }
    }
    return query->projection.count > 0;
}

/* The variables that have the same value before and after the SELECT. */
static Slices find_passed_through(Arena *arena, const Query *query, const Slices *candidates)
{
    Slices keys = {0};
    for (size_t i = 0; i < query->group_by.count; i++) {
        if (!query->group_by.items[i].expression) {
            LIST_PUSH(arena, &keys, query->group_by.items[i].variable);
        }
    }
    return query_is_grouped(query) ? slices_intersection(arena, candidates, &keys) : *candidates;
}

static Pattern *subquery_group(Arena *arena, Query *query)
{
    Pattern *subquery = pattern_new(arena, PATTERN_SUBQUERY, query->span);
    subquery->query = query;
    return pattern_group(arena, subquery);
}

/* The query as an element of a larger group. */
static Pattern *nest(Planner *planner, const Requirements *requirements, Query *query)
{
    Arena *arena = planner->arena;
    Pattern *group = subquery_group(arena, query);
    if (!query->duplicates || !planner_dialect(planner, requirements->backend)->leaks_distinct) {
        return group;
    }
    Query *outer = query_new(arena, QUERY_SELECT);
    outer->where = group;
    for (size_t i = 0; i < query->projection.count; i++) {
        LIST_PUSH(arena, &outer->projection,
                  (Assignment){.variable = query->projection.items[i].variable});
    }
    return subquery_group(arena, outer);
}

Subplan *remote_select(const Context *context, const Subplan *where, const Query *query)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    /* A VALUES clause is joined after grouping; algebra/select.c does that with a table. */
    if (!where->remote || !remote_can_grow(planner) || query->values) {
        return NULL;
    }
    /* Inside an EXISTS the outer row must be substituted before any grouping or slice, but
     * executor/ can apply it only to the result. */
    if (context->is_substituted && !only_projects(query)) {
        return NULL;
    }
    RemoteQuery selected = {.requirements = where->remote->requirements, .is_compound = true};
    Query *select = query_new(arena, QUERY_SELECT);
    *select = (Query){.duplicates = query->duplicates,
                      .projection = query->projection,
                      .group_by = query->group_by,
                      .having = query->having,
                      .order_by = query->order_by,
                      .limit = query->limit,
                      .offset = query->offset,
                      .where = select->where};
    const Dialect *dialect = planner_dialect(planner, selected.requirements.backend);
    bool compares_rows = query->duplicates || query->group_by.count;
    /* The caller then asks for the plain rows, and executor/ applies the modifiers. */
    if (dialect->mishandles_modifiers && !has_trusted_modifiers(arena, where, query)) {
        return NULL;
    }
    /* LIMIT 0 closes a join before its first row, on which such a store fails. */
    if (dialect->fails_on_inner_joins && query->limit == 0) {
        return NULL;
    }
    /* It loses rows of a chain only when it compares them, so the plain rows are safe. */
    if ((dialect->loses_grouped_chains && compares_rows &&
         workaround_has_chain(arena, remote_group(planner, where->remote))) ||
        !translate_clauses(context, &selected.requirements, select)) {
        return NULL;
    }
    if (where->remote->query) {
        /* One more pair of braces leaves room for bind-join bindings before the subquery. */
        LIST_PUSH(arena, &select->where->children, remote_group(planner, where->remote));
    } else {
        select->where = remote_group(planner, where->remote);
        selected.start = where->remote->start;
    }

    Slices variables = {0};
    Slices always_bound = {0};
    Slices kept = find_passed_through(arena, query, &where->always_bound);
    Slices unsettled = remote_unsettled(planner, where);
    for (size_t i = 0; i < query->projection.count; i++) {
        const Assignment *item = &query->projection.items[i];
        LIST_PUSH(arena, &variables, item->variable);
        unsettled =
            expression_unsettled(planner, item->expression, &where->always_bound, &unsettled);
        if (item->expression ? expression_is_always_bound(item->expression, &kept)
                             : slices_contain(&kept, item->variable)) {
            LIST_PUSH(arena, &always_bound, item->variable);
        }
    }
    if (variables.count == 0) {
        LIST_PUSH(arena, &select->projection, clause_placeholder(planner));
    }
    /* Bindings go inside the SELECT, where they would change which rows a slice keeps. */
    if (!is_sliced(query) && !(dialect->fails_on_mixed_bindings && compares_rows)) {
        kept = find_passed_through(arena, query, &where->remote->bindable);
        selected.bindable = slices_intersection(arena, &kept, &variables);
    }
    selected.query = select;
    /* What is not projected is out of reach of anything around the subquery. */
    selected.unsettled =
        is_sliced(query) ? variables : slices_intersection(arena, &unsettled, &variables);
    selected.has_join = where->remote->has_join;
    selected.maybe_unbound = slices_difference(arena, &variables, &always_bound);
    slices_add_all(arena, &selected.maybe_unbound, &where->remote->maybe_unbound);
    LIST_PUSH(arena, &selected.elements, nest(planner, &selected.requirements, select));
    double estimate = query_is_grouped(query) ? sqrt(where->estimate) : where->estimate;
    return remote_subplan(planner, &selected, variables, always_bound,
                          fmin(estimate, (double)query->limit));
}
