/* Operators that evaluate an expression for each row. */
#include "rewrite/algebra/subplan.h"

#include "grammar/traits.h"
#include "grammar/variables.h"
#include "rewrite/patterns/pattern.h"
#include "rewrite/remote/remote_query.h"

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
                           piece_node(planner, plan_group(&inside, expression->pattern))};
        LIST_PUSH(planner->arena, &node->tests, test);
        return expression_variable(planner->arena, test.variable);
    }
    Expression *copy = expression_copy(planner->arena, expression);
    for (size_t i = 0; i < copy->arguments.count; i++) {
        copy->arguments.items[i] = node_expression(context, node, copy->arguments.items[i]);
    }
    return copy;
}

/* Whether the expression can be evaluated below this spread. */
static bool sinks_through(Planner *planner, const Piece *spread, const Expression *expression)
{
    Set mentioned = {0};
    expression_add_mentioned(planner->arena, expression, &mentioned);
    return spread->spread->only_prunes ||
           !slices_contain_any(&mentioned.members, &spread->table->variables);
}

static Piece *respread(Planner *planner, const Piece *spread, Piece *input)
{
    return piece_spread(planner, input, &spread->keys, spread->spread, spread->table);
}

/* Only a store knows its extensions, so a table that they apply to goes to the default one. */
static Piece *move_to_store(const Context *context, Piece *piece, const Expression *expression)
{
    Planner *planner = context->planner;
    if (piece->kind != PIECE_TABLE || !expression_traits(expression).has_extension) {
        return piece;
    }
    Needs needs = {0};
    Fragment blank = {0};
    const Fragment *fragment = piece_is_unit(piece) ? &blank : fragment_for(planner, piece, &needs);
    return fragment ? fragment_piece(planner, fragment, piece->variables, piece->certain,
                                     piece->estimate)
                    : piece;
}

/* A filter if `variable` is empty, and else a BIND. */
static Piece *evaluate(const Context *context, Piece *piece, Slice variable, Expression *expression)
{
    Planner *planner = context->planner;
    Traits traits = expression_traits(expression);
    if (traits.has_exists || traits.is_volatile) {
        piece = context_align(context, piece, NULL);
    }
    piece = move_to_store(context, piece, expression);
    Piece *fused = variable.length ? fragment_extend(context, piece, variable, expression)
                                   : fragment_filter(context, piece, expression);
    if (fused || !planner_ok(planner)) {
        return fused ? fused : piece;
    }
    bool can_sink = !traits.has_exists && !traits.is_volatile;
    if (can_sink && piece->kind == PIECE_SPREAD && sinks_through(planner, piece, expression)) {
        return respread(planner, piece,
                        evaluate(context, piece->inputs.items[0], variable, expression));
    }
    if (can_sink && piece->kind == PIECE_UNION && fragment_can_grow(planner)) {
        Pieces branches = {0};
        for (size_t i = 0; i < piece->inputs.count; i++) {
            LIST_PUSH(planner->arena, &branches,
                      evaluate(context, piece->inputs.items[i], variable, expression));
        }
        return piece_concatenate(context, &branches);
    }

    PlanNode *node = node_over(planner, variable.length ? PLAN_EXTEND : PLAN_FILTER, piece);
    Expression *own = node_expression(context, node, expression);
    if (variable.length) {
        LIST_PUSH(planner->arena, &node->assignments,
                  (Assignment){.expression = own, .variable = variable});
        slices_add(planner->arena, &node->variables, variable);
        if (expression_is_certain(expression, &piece->certain)) {
            slices_add(planner->arena, &node->certain, variable);
        }
    } else {
        node->expression = own;
    }
    return piece_of_node(planner, node);
}

Piece *piece_filter(const Context *context, Piece *piece, Expression *condition)
{
    return evaluate(context, piece, (Slice){0}, condition);
}

Piece *piece_extend(const Context *context, Piece *piece, Slice variable, Expression *value)
{
    return evaluate(context, piece, variable, value);
}

Piece *piece_filter_early(const Context *context, Piece *piece, Expressions *filters)
{
    if (!filters || piece->needs_left_side) {
        return piece;
    }
    size_t kept = 0;
    for (size_t i = 0; i < filters->count; i++) {
        Expression *condition = filters->items[i];
        if (expression_is_settled(context->planner, condition, &piece->certain)) {
            piece = piece_filter(context, piece, condition);
        } else {
            filters->items[kept++] = condition;
        }
    }
    filters->count = kept;
    return piece;
}
