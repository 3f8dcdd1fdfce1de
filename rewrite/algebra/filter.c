#include "rewrite/algebra/filter.h"

#include "grammar/traits.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/remote/push_down.h"
#include "rewrite/remote/scoping.h"

Expression *node_expression(const Context *context, PlanNode *node, Expression *expression)
{
    if (!expression_traits(expression).has_exists) {
        return expression;
    }
    Planner *planner = context->planner;
    if (expression->kind == EXPRESSION_EXISTS) {
        Context inside = *context;
        inside.is_substituted = true;
        ExistsTest test = {planner_new_variable(planner, "exists"),
                           subplan_node(planner, context_plan_group(&inside, expression->pattern))};
        LIST_PUSH(planner->arena, &node->tests, test);
        return expression_variable(planner->arena, test.variable);
    }
    Expression *copy = expression_copy(planner->arena, expression);
    for (size_t i = 0; i < copy->arguments.count; i++) {
        copy->arguments.items[i] = node_expression(context, node, copy->arguments.items[i]);
    }
    return copy;
}

/* Whether the expression can be evaluated below this version expansion. */
static bool sinks_through(Planner *planner, const Subplan *expansion, const Expression *expression)
{

    return expansion->expansion->only_prunes ||
           !expression_mentions_any(planner, expression, &expansion->table->variables);
}

static Subplan *expand_again(Planner *planner, const Subplan *expansion, Subplan *input)
{
    return subplan_expand_versions(planner, input, &expansion->keys, expansion->expansion,
                                   expansion->table);
}

/* Only a store knows its extensions, so a table that they apply to goes to the default one. */
static Subplan *move_to_store(const Context *context, Subplan *subplan,
                              const Expression *expression)
{
    Planner *planner = context->planner;
    if (subplan->kind != SUBPLAN_TABLE || !expression_traits(expression).has_extension) {
        return subplan;
    }
    Requirements requirements = {0};
    RemoteQuery blank = {0};
    const RemoteQuery *remote =
        subplan_is_unit(subplan) ? &blank : remote_for(planner, subplan, &requirements);
    return remote ? remote_subplan(planner, remote, subplan->variables, subplan->always_bound,
                                   subplan->estimate)
                  : subplan;
}

/* A filter if `variable` is empty, and else a BIND. */
static Subplan *evaluate(const Context *context, Subplan *subplan, Slice variable,
                         Expression *expression)
{
    Planner *planner = context->planner;
    Traits traits = expression_traits(expression);
    /* Its value may differ from version to version, so each needs a row of its own. */
    if (traits.has_exists || traits.is_volatile) {
        subplan = context_align(context, subplan, NULL);
    }
    subplan = move_to_store(context, subplan, expression);
    Subplan *fused = variable.length ? remote_extend(context, subplan, variable, expression)
                                     : remote_filter(context, subplan, expression);
    if (fused || !planner_ok(planner)) {
        return fused ? fused : subplan;
    }
    /* Below an expansion or a union, the expression meets fewer rows or reaches a store. But it
     * would be evaluated once for all versions, and an EXISTS be planned for each branch. */
    bool can_sink = !traits.has_exists && !traits.is_volatile;
    if (can_sink && subplan->kind == SUBPLAN_EXPANSION &&
        sinks_through(planner, subplan, expression)) {
        return expand_again(planner, subplan,
                            evaluate(context, subplan->inputs.items[0], variable, expression));
    }
    if (can_sink && subplan->kind == SUBPLAN_UNION && remote_can_grow(planner)) {
        Subplans branches = {0};
        for (size_t i = 0; i < subplan->inputs.count; i++) {
            LIST_PUSH(planner->arena, &branches,
                      evaluate(context, subplan->inputs.items[i], variable, expression));
        }
        return subplan_concatenate(context, &branches);
    }

    PlanNode *node = node_over(planner, variable.length ? PLAN_EXTEND : PLAN_FILTER, subplan);
    Expression *own = node_expression(context, node, expression);
    if (variable.length) {
        LIST_PUSH(planner->arena, &node->assignments,
                  (Assignment){.expression = own, .variable = variable});
        slices_add(planner->arena, &node->variables, variable);
        if (expression_is_always_bound(expression, &subplan->always_bound)) {
            slices_add(planner->arena, &node->always_bound, variable);
        }
    } else {
        node->expression = own;
    }
    return subplan_of_node(planner, node);
}

Subplan *subplan_filter(const Context *context, Subplan *subplan, Expression *condition)
{
    return evaluate(context, subplan, (Slice){0}, condition);
}

Subplan *subplan_extend(const Context *context, Subplan *subplan, Slice variable, Expression *value)
{
    return evaluate(context, subplan, variable, value);
}

Subplan *subplan_filter_early(const Context *context, Subplan *subplan, Expressions *filters)
{
    /* A SERVICE with a variable endpoint has no rows until it is joined. */
    if (!filters || subplan->needs_left_side) {
        return subplan;
    }
    size_t kept = 0;
    for (size_t i = 0; i < filters->count; i++) {
        Expression *condition = filters->items[i];
        if (expression_is_settled(context->planner, condition, &subplan->always_bound)) {
            subplan = subplan_filter(context, subplan, condition);
        } else {
            filters->items[kept++] = condition;
        }
    }
    filters->count = kept;
    return subplan;
}
