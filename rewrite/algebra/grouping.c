#include "rewrite/algebra/grouping.h"

#include "grammar/traits.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/remote/select.h"
#include <math.h>

typedef struct {
    const Context *context;
    Subplan *input;
    Assignments aggregates;
} Extraction;

static Expression *extract(Extraction *extraction, Expression *expression)
{
    Planner *planner = extraction->context->planner;
    if (!expression || expression->kind == EXPRESSION_TERM) {
        return expression;
    }
    Expression *copy = expression_copy(planner->arena, expression);
    if (expression->kind != EXPRESSION_AGGREGATE) {
        for (size_t i = 0; i < copy->arguments.count; i++) {
            copy->arguments.items[i] = extract(extraction, copy->arguments.items[i]);
        }
        return copy;
    }
    Traits traits = expression_traits(expression);
    /* Grouping can neither run a plan nor ask a store, so such an argument is computed first. */
    if (traits.has_exists || traits.has_extension) {
        Slice value = planner_new_variable(planner, "value");
        extraction->input =
            subplan_extend(extraction->context, extraction->input, value, copy->arguments.items[0]);
        copy->arguments.items[0] = expression_variable(planner->arena, value);
    }
    Slice variable = planner_new_variable(planner, "aggregate");
    LIST_PUSH(planner->arena, &extraction->aggregates,
              (Assignment){.expression = copy, .variable = variable});
    return expression_variable(planner->arena, variable);
}

static void extract_all(Extraction *extraction, Query *query)
{
    Arena *arena = extraction->context->planner->arena;
    Query original = *query;
    query->projection = (Assignments){0};
    query->having = (Expressions){0};
    query->order_by = (OrderConditions){0};
    for (size_t i = 0; i < original.projection.count; i++) {
        Assignment item = original.projection.items[i];
        item.expression = extract(extraction, item.expression);
        LIST_PUSH(arena, &query->projection, item);
    }
    for (size_t i = 0; i < original.having.count; i++) {
        LIST_PUSH(arena, &query->having, extract(extraction, original.having.items[i]));
    }
    for (size_t i = 0; i < original.order_by.count; i++) {
        OrderCondition condition = original.order_by.items[i];
        condition.expression = extract(extraction, condition.expression);
        LIST_PUSH(arena, &query->order_by, condition);
    }
}

static Subplan *group(Planner *planner, Subplan *input, const Slices *keys,
                      const Assignments *aggregates)
{
    Arena *arena = planner->arena;
    PlanNode *node = node_over(planner, PLAN_GROUP, input);
    node->keys = *keys;
    node->assignments = *aggregates;
    node->variables = slices_union(arena, keys, &(Slices){0});
    node->always_bound = slices_intersection(arena, keys, &input->always_bound);
    node->estimate = keys->count ? sqrt(input->estimate) + 1 : 1;
    for (size_t i = 0; i < aggregates->count; i++) {
        LIST_PUSH(arena, &node->variables, aggregates->items[i].variable);
    }
    return subplan_of_node(planner, node);
}

static Assignment aggregate_of(Planner *planner, Builtin builtin, Slice argument, Slice variable)
{
    Arena *arena = planner->arena;
    Expression *call = expression_apply(
        arena, builtin, argument.length ? expression_variable(arena, argument) : NULL, NULL);
    call->kind = EXPRESSION_AGGREGATE;
    return (Assignment){.expression = call, .variable = variable};
}

/* Whether the aggregate of all rows follows from the aggregates of any parts of them. */
static bool is_divisible(const Expression *aggregate, const Subplan *input)
{
    if (aggregate->is_distinct || aggregate->arguments.count == 0) {
        return !aggregate->is_distinct;
    }
    const Term *argument = &aggregate->arguments.items[0]->term;
    Builtin builtin = aggregate->builtin;
    if (argument->kind != TERM_VARIABLE) {
        return false;
    }
    if (builtin == BUILTIN_COUNT) {
        return slices_contain(&input->variables, argument->value);
    }
    /* An unbound value is an error of the whole aggregate, which a partial result would hide. */
    return (builtin == BUILTIN_SUM || builtin == BUILTIN_MIN || builtin == BUILTIN_MAX) &&
           slices_contain(&input->always_bound, argument->value);
}

/* Has each request under `subplan` group its own rows; NULL unless all can. */
static Subplan *group_in_stores(const Context *context, Subplan *subplan, const Slices *keys,
                                const Assignments *partials)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    if (subplan->kind == SUBPLAN_UNION || subplan->kind == SUBPLAN_EXPANSION) {
        Slices with_graphs = slices_union(arena, keys, &subplan->keys);
        Subplans inputs = {0};
        for (size_t i = 0; i < subplan->inputs.count; i++) {
            Subplan *input =
                group_in_stores(context, subplan->inputs.items[i], &with_graphs, partials);
            if (!input) {
                return NULL;
            }
            LIST_PUSH(arena, &inputs, input);
        }
        return subplan->kind == SUBPLAN_EXPANSION && inputs.count == 1
                   ? subplan_expand_versions(planner, inputs.items[0], &subplan->keys,
                                             subplan->expansion, subplan->table)
                   : subplan_concatenate(context, &inputs);
    }
    Query query = {.limit = NO_LIMIT};
    Slices own_keys = slices_intersection(arena, keys, &subplan->variables);
    for (size_t i = 0; i < own_keys.count; i++) {
        LIST_PUSH(arena, &query.group_by, (Assignment){.variable = own_keys.items[i]});
    }
    LIST_APPEND(arena, &query.projection, &query.group_by);
    LIST_APPEND(arena, &query.projection, partials);
    for (size_t i = 0; i < partials->count; i++) {
        if (!is_divisible(partials->items[i].expression, subplan)) {
            return NULL;
        }
    }
    return remote_select(context, subplan, &query);
}

/* Replaces `input` and `aggregates` with partial results and the aggregates that add those up. */
static void divide_among_stores(Extraction *extraction, const Slices *keys)
{
    const Context *context = extraction->context;
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Assignments partials = {0};
    Assignments totals = {0};
    Slice rows = {0};
    for (size_t i = 0; i < extraction->aggregates.count; i++) {
        const Assignment *whole = &extraction->aggregates.items[i];
        Builtin builtin = whole->expression->builtin;
        Slice partial = planner_new_variable(planner, "partial");
        LIST_PUSH(arena, &partials,
                  (Assignment){.expression = whole->expression, .variable = partial});
        LIST_PUSH(arena, &totals,
                  aggregate_of(planner, builtin == BUILTIN_COUNT ? BUILTIN_SUM : builtin, partial,
                               whole->variable));
        rows = whole->expression->arguments.count ? rows : partial;
    }
    if (rows.length == 0) {
        rows = planner_new_variable(planner, "rows");
        LIST_PUSH(arena, &partials, aggregate_of(planner, BUILTIN_COUNT, (Slice){0}, rows));
    }
    Subplan *divided = group_in_stores(context, extraction->input, keys, &partials);
    if (divided) {
        /* A request with no key gives a row even where nothing matched. */
        extraction->input = subplan_filter(
            context, subplan_seal(planner, divided),
            expression_apply(arena, BUILTIN_GREATER, expression_variable(arena, rows),
                             expression_term(arena, term_integer(arena, 0))));
        extraction->aggregates = totals;
    }
}

/* Without GROUP BY there is one group even of no rows, and so one for each version. */
static Subplan *add_empty_groups(const Context *context, Subplan *groups, const Slices *member_keys,
                                 const Extraction *extraction)
{
    Planner *planner = context->planner;
    Subplan *members = context_align(context, subplan_unit(planner), groups);
    Subplan *missing =
        subplan_difference(planner, subplan_project(context, members, member_keys, DUPLICATES_KEPT),
                           subplan_project(context, groups, member_keys, DUPLICATES_KEPT));
    Subplan *of_nothing = group(planner, subplan_empty(planner, &extraction->input->variables),
                                &(Slices){0}, &extraction->aggregates);
    Subplan *branches[] = {groups, subplan_join(context, missing, of_nothing)};
    return subplan_concatenate(context, &(Subplans){branches, 2, 0});
}

Subplan *grouping_apply(const Context *context, Subplan *subplan, Query *query,
                        const Slices *member_keys)
{
    Planner *planner = context->planner;
    Slices keys = {0};
    for (size_t i = 0; i < query->group_by.count; i++) {
        const Assignment *key = &query->group_by.items[i];
        Slice name = key->variable.length ? key->variable : planner_new_variable(planner, "key");
        if (key->expression) {
            subplan = subplan_extend(context, subplan, name, key->expression);
        }
        slices_add(planner->arena, &keys, name);
    }
    slices_add_all(planner->arena, &keys, member_keys);
    Extraction extraction = {context, subplan, {0}};
    extract_all(&extraction, query);
    divide_among_stores(&extraction, &keys);
    Subplan *groups = group(planner, extraction.input, &keys, &extraction.aggregates);
    return member_keys->count && query->group_by.count == 0
               ? add_empty_groups(context, groups, member_keys, &extraction)
               : groups;
}
