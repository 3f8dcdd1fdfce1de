#include "rewrite/remote/expression.h"

#include "grammar/traits.h"
#include "rdf/vocabulary.h"
#include "rewrite/remote/workaround.h"

/* Whether the value may be a term of the data, and not one that was computed. */
static bool may_pass_a_term_on(const Expression *expression)
{
    return expression_is(expression, BUILTIN_IF) || expression_is(expression, BUILTIN_COALESCE) ||
           expression_is(expression, BUILTIN_MIN) || expression_is(expression, BUILTIN_MAX) ||
           expression_is(expression, BUILTIN_SAMPLE);
}

static bool treats_blank_nodes_apart(const Expression *call)
{
    return expression_is(call, BUILTIN_IS_BLANK) || expression_is(call, BUILTIN_IS_IRI) ||
           expression_is(call, BUILTIN_STR) || expression_is(call, BUILTIN_IRI) ||
           expression_is(call, BUILTIN_STRDT) || expression_is(call, BUILTIN_GROUP_CONCAT) ||
           (call->kind == EXPRESSION_CALL && slice_equal(call->term.value, SLICE(XSD "string")));
}

static Expression *is_stored_blank(Arena *arena, Expression *variable)
{
    Expression *has_prefix = expression_apply(
        arena, BUILTIN_STRSTARTS, expression_apply(arena, BUILTIN_STR, variable, NULL),
        expression_term(arena, term_string(SLICE(BLANK_IRI_PREFIX))));
    return expression_apply(arena, BUILTIN_AND,
                            expression_apply(arena, BUILTIN_IS_IRI, variable, NULL), has_prefix);
}

/* Makes a call answer for a blank node's IRI as it would for the blank node. */
static Expression *guard_blank_nodes(Planner *planner, Expression *call)
{
    Arena *arena = planner->arena;
    Expression **argument = &call->arguments.items[call->arguments.count - 1];
    if (!expression_is_variable(*argument)) {
        /* The guard repeats its argument, so it is made only for a variable. */
        return may_pass_a_term_on(*argument) ? NULL : call;
    }
    Expression *is_blank = is_stored_blank(arena, *argument);
    if (expression_is(call, BUILTIN_IS_BLANK)) {
        return expression_apply(arena, BUILTIN_OR, call, is_blank);
    }
    if (expression_is(call, BUILTIN_IS_IRI)) {
        return expression_apply(
            arena, BUILTIN_AND, call,
            expression_apply(arena, BUILTIN_NOT, is_blank->arguments.items[1], NULL));
    }
    Expression *unbound = expression_variable(arena, planner_new_variable(planner, "error"));
    Expression *choice = expression_apply(arena, BUILTIN_IF, is_blank, unbound);
    LIST_PUSH(arena, &choice->arguments, *argument);
    *argument = choice;
    return call;
}

static Expression *embed_exists(const Context *context, Requirements *requirements,
                                const Expression *exists)
{
    /* The inner EXISTS may read the row of the outer one, which the store never sees. */
    if (context->is_substituted) {
        return NULL;
    }
    /* MINUS keeps a row that shares no variable with its right side. A store that evaluates both
     * sides from the outer row, as Oxigraph does, takes that row's variables for shared ones. */
    if (pattern_traits(exists->pattern).has_minus) {
        return NULL;
    }
    Planner *planner = context->planner;
    const RemoteQuery *body =
        remote_for(planner, context_plan_group(context, exists->pattern), requirements);
    /* The body must be for the same store, and that must let its nested groups see the outer row.
     */
    if (!body || (body->unsettled.count &&
                  planner_dialect(planner, requirements->backend)->mistakes_scopes)) {
        return NULL;
    }
    Expression *embedded = expression_new(planner->arena, EXPRESSION_EXISTS, exists->span);
    embedded->pattern = remote_group(planner, body);
    return embedded;
}

static bool must_stay_local(const Planner *planner, const Requirements *requirements,
                            const Expression *expression)
{
    if (expression_is(expression, BUILTIN_GROUP_CONCAT) && expression->is_distinct) {
        return planner_dialect(planner, requirements->backend)->loses_empty_concatenation;
    }
    /* A store's new blank nodes mean nothing outside its reply; two requests would give two times
     * for NOW(); and no store knows the dq: functions. */
    return expression_is(expression, BUILTIN_BNODE) ||
           (expression_is(expression, BUILTIN_NOW) && planner->calls_now_twice) ||
           (expression->kind == EXPRESSION_CALL &&
            slice_starts_with(expression->term.value, SLICE(DQ)));
}

static Expression *translate(const Context *context, Requirements *requirements,
                             Expression *expression)
{
    Planner *planner = context->planner;
    if (expression->kind == EXPRESSION_TERM) {
        /* SPARQL has no way to write a blank node in an expression. */
        return expression->term.kind == TERM_BLANK ? NULL : expression;
    }
    if (expression->kind == EXPRESSION_EXISTS) {
        return embed_exists(context, requirements, expression);
    }
    if (must_stay_local(planner, requirements, expression)) {
        return NULL;
    }
    /* An empty list decides the test even for an unbound variable, on which stores differ. */
    if ((expression_is(expression, BUILTIN_IN) || expression_is(expression, BUILTIN_NOT_IN)) &&
        expression->arguments.count == 1) {
        return expression_term(planner->arena, term_boolean(expression->builtin == BUILTIN_NOT_IN));
    }
    Expression *copy = expression_copy(planner->arena, expression);
    for (size_t i = 0; i < copy->arguments.count; i++) {
        if (!(copy->arguments.items[i] =
                  translate(context, requirements, copy->arguments.items[i]))) {
            return NULL;
        }
    }
    /* The store would answer with the surrogate datatype, not the real one or the language. */
    if (requirements->has_surrogates &&
        (expression_is(copy, BUILTIN_DATATYPE) || expression_is(copy, BUILTIN_LANG))) {
        return NULL;
    }
    if (planner_dialect(planner, requirements->backend)->splits_disjunctions &&
        (expression_is(copy, BUILTIN_OR) || expression_is(copy, BUILTIN_IN))) {
        return workaround_hide_disjunction(planner->arena, copy);
    }
    bool is_guarded =
        planner->reads_blank_nodes && copy->arguments.count && treats_blank_nodes_apart(copy);
    return is_guarded ? guard_blank_nodes(planner, copy) : copy;
}

Expression *remote_expression(const Context *context, Requirements *requirements,
                              Expression *expression)
{
    Planner *planner = context->planner;
    /* Only the store knows its extensions, so those go to it whatever else it gets wrong. */
    if (planner_dialect(planner, requirements->backend)->mishandles_expressions &&
        !expression_traits(expression).has_extension) {
        expression = workaround_trusted_expression(planner, requirements, expression);
    }
    return expression ? translate(context, requirements, expression) : NULL;
}
