#include "rewrite/remote/workaround.h"

#include "base/map.h"
#include "base/set.h"
#include "grammar/walk.h"
#include "rdf/vocabulary.h"
#include "rewrite/remote/scan.h"
#include "rewrite/remote/scoping.h"

static bool is_iri(const Expression *expression)
{
    return expression->kind == EXPRESSION_TERM && expression->term.kind == TERM_IRI;
}

static bool is_number(const Expression *expression)
{
    const Term *term = &expression->term;
    bool is_typed = slice_equal(term->datatype, SLICE(XSD "integer")) ||
                    slice_equal(term->datatype, SLICE(XSD "decimal"));
    uint64_t digits = 0;
    Slice fraction = term->value;
    Slice whole = slice_split(&fraction, '.');
    return is_typed && term->value.length <= 15 && slice_to_unsigned(whole, &digits) &&
           (fraction.length == 0 || slice_to_unsigned(fraction, &digits));
}

static bool is_ascii_string(const Expression *expression)
{
    const Term *term = &expression->term;
    for (size_t i = 0; i < term->value.length; i++) {
        TRY(term->value.data[i] >= ' ' && term->value.data[i] <= '~');
    }
    return expression->kind == EXPRESSION_TERM && term->kind == TERM_LITERAL &&
           term->value.length && !term->datatype.length && !term->language.length;
}

static bool is_of_variable(const Expression *call, Builtin builtin)
{
    return expression_is(call, builtin) && expression_is_variable(call->arguments.items[0]);
}

static bool compares_with_iris(const Expression *test)
{
    for (size_t i = 1; i < test->arguments.count; i++) {
        TRY(is_iri(test->arguments.items[i]));
    }
    return test->arguments.count > 1 && expression_is_variable(test->arguments.items[0]);
}

static Expression *datatype_among(Arena *arena, Builtin test, Expression *value, const char *first,
                                  const char *second)
{
    Expression *call =
        expression_apply(arena, test, expression_apply(arena, BUILTIN_DATATYPE, value, NULL),
                         expression_term(arena, term_iri(slice_of(first))));
    if (second) {
        LIST_PUSH(arena, &call->arguments, expression_term(arena, term_iri(slice_of(second))));
    }
    return call;
}

/* The store would also order strings, IRIs and booleans against a number. */
static Expression *compare_numbers(Arena *arena, Expression *comparison)
{
    Expression *value = comparison->arguments.items[0];
    Expression *all = expression_apply(
        arena, BUILTIN_AND, expression_apply(arena, BUILTIN_IS_NUMERIC, value, NULL),
        datatype_among(arena, BUILTIN_NOT_EQUAL, value, XSD "boolean", NULL));
    LIST_PUSH(arena, &all->arguments, comparison);
    return all;
}

static bool is_trusted_as_it_is(const Planner *planner, const Expression *expression)
{
    Expression *const *arguments = expression->arguments.items;
    switch (expression->builtin) {
    case BUILTIN_COUNT:
        return expression->arguments.count ? expression_is_variable(arguments[0])
                                           : !expression->is_distinct;
    case BUILTIN_IS_LITERAL:
    case BUILTIN_IS_IRI:
        return expression_is_variable(arguments[0]);
    case BUILTIN_NOT:
        return is_of_variable(arguments[0], BUILTIN_IS_LITERAL) ||
               (is_of_variable(arguments[0], BUILTIN_IS_BLANK) && !planner->reads_blank_nodes);
    case BUILTIN_EQUAL:
        return is_of_variable(arguments[0], BUILTIN_LANG) && is_ascii_string(arguments[1]);
    case BUILTIN_NOT_EQUAL:
    case BUILTIN_NOT_IN:
        return compares_with_iris(expression);
    case BUILTIN_CONTAINS:
    case BUILTIN_STRSTARTS:
        return !planner->reads_blank_nodes && is_of_variable(arguments[0], BUILTIN_STR) &&
               is_ascii_string(arguments[1]);
    default:
        return false;
    }
}

Expression *workaround_trusted_expression(Planner *planner, const Requirements *requirements,
                                          Expression *expression)
{
    if (expression->kind != EXPRESSION_BUILTIN && expression->kind != EXPRESSION_AGGREGATE) {
        return expression_is_variable(expression) ? expression : NULL;
    }
    bool is_comparison =
        expression->builtin >= BUILTIN_LESS && expression->builtin <= BUILTIN_GREATER_OR_EQUAL;
    if (is_comparison && !requirements->has_surrogates &&
        expression_is_variable(expression->arguments.items[0]) &&
        is_number(expression->arguments.items[1])) {
        return compare_numbers(planner->arena, expression);
    }
    return is_trusted_as_it_is(planner, expression) ? expression : NULL;
}

/* Adds the IRIs that the test compares `variable` with; false if it does more, or has one twice. */
static bool add_choices(Arena *arena, const Expression *test, Term *variable, Set *choices)
{
    Expression *const *arguments = test->arguments.items;
    if (expression_is(test, BUILTIN_OR)) {
        for (size_t i = 0; i < test->arguments.count; i++) {
            TRY(add_choices(arena, arguments[i], variable, choices));
        }
        return true;
    }
    TRY((expression_is(test, BUILTIN_EQUAL) || expression_is(test, BUILTIN_IN)) &&
        expression_is_variable(arguments[0]));
    TRY(!variable->kind || term_equal(variable, &arguments[0]->term));
    *variable = arguments[0]->term;
    for (size_t i = 1; i < test->arguments.count; i++) {
        TRY(is_iri(arguments[i]) && set_add(arena, choices, arguments[i]->term.value));
    }
    return true;
}

/* The same truth, or the same error, in a form that no optimiser takes apart. */
static Expression *hide(Arena *arena, Expression *condition)
{
    Expression *choice =
        expression_apply(arena, BUILTIN_IF, condition, expression_term(arena, term_boolean(true)));
    LIST_PUSH(arena, &choice->arguments, expression_term(arena, term_boolean(false)));
    return choice;
}

Expression *workaround_hide_disjunction(Arena *arena, Expression *disjunction)
{
    return add_choices(arena, disjunction, &(Term){0}, &(Set){0}) ? disjunction
                                                                  : hide(arena, disjunction);
}

Expression *workaround_hide_equality(Planner *planner, const Requirements *requirements,
                                     Expression *condition, const Slices *replaceable)
{
    bool is_equality = expression_is(condition, BUILTIN_EQUAL) ||
                       expression_is(condition, BUILTIN_SAME_TERM) ||
                       expression_is(condition, BUILTIN_IN) || expression_is(condition, BUILTIN_OR);
    bool is_hidden = is_equality &&
                     planner_dialect(planner, requirements->backend)->substitutes_equalities &&
                     !expression_is_settled(planner, condition, replaceable);
    return is_hidden ? hide(planner->arena, condition) : condition;
}

typedef struct {
    Arena *arena;
    const Planner *planner; /* Only note_roles() needs it. */
    Set values;             /* Variables that are some triple's object, */
    Set resources;          /* and those that cannot be literals. */
} Roles;

static void note_role(Roles *roles, Set *role, const Term *term)
{
    if (term->kind == TERM_VARIABLE) {
        set_add(roles->arena, role, term->value);
    }
}

static bool note_roles(void *context, Pattern *pattern)
{
    Roles *roles = context;
    const PartsScan *scan = scan_find(roles->planner, pattern);
    const TriplePatterns *triples = scan ? &scan->triples : &pattern->triples;
    for (size_t i = 0; i < triples->count; i++) {
        const TriplePattern *triple = &triples->items[i];
        Slice predicate = triple->predicate.value;
        bool has_resource = slice_equal(predicate, SLICE(EVO "subject")) ||
                            slice_equal(predicate, SLICE(EVO "predicate"));
        note_role(roles, &roles->resources, &triple->subject);
        note_role(roles, &roles->resources, &triple->predicate);
        note_role(roles, has_resource ? &roles->resources : &roles->values, &triple->object);
    }
    /* What is a subject only in an OPTIONAL may still be a literal. */
    if (pattern->kind == PATTERN_OPTIONAL) {
        Roles inner = {.arena = roles->arena, .planner = roles->planner, .values = roles->values};
        walk_pattern(&(Walker){.pattern = note_roles, .context = &inner}, pattern->body);
        roles->values = inner.values;
    }
    return pattern->kind != PATTERN_OPTIONAL;
}

static bool note_links(void *context, Pattern *pattern)
{
    Roles *roles = context;
    for (size_t i = 0; i < pattern->triples.count; i++) {
        const TriplePattern *triple = &pattern->triples.items[i];
        note_role(roles, &roles->resources, &triple->subject);
        note_role(roles, &roles->resources, &triple->predicate);
        if (!slice_equal(triple->predicate.value, SLICE(EVO "hasRecordAttribute"))) {
            note_role(roles, &roles->values, &triple->object);
        }
    }
    return true;
}

typedef struct {
    Arena *arena;
    Map by_graph; /* The Roles under each variable. */
    bool has_chain;
} Chains;

static bool note_chain(void *context, Pattern *pattern)
{
    Chains *chains = context;
    if (pattern->kind != PATTERN_GRAPH || pattern->name.kind != TERM_VARIABLE) {
        return true;
    }
    Roles *roles = map_get(&chains->by_graph, pattern->name.value);
    if (!roles) {
        roles = ARENA_NEW(chains->arena, Roles);
        roles->arena = chains->arena;
        map_put(chains->arena, &chains->by_graph, pattern->name.value, roles);
    }
    walk_pattern(&(Walker){.pattern = note_links, .context = roles}, pattern->body);
    chains->has_chain |= slices_contain_any(&roles->values.members, &roles->resources.members);
    return true;
}

bool workaround_has_chain(Arena *arena, Pattern *group)
{
    Chains chains = {.arena = arena};
    walk_pattern(&(Walker){.pattern = note_chain, .context = &chains}, group);
    return chains.has_chain;
}

static Expression *all_digits(Arena *arena, Slice variable)
{
    Expression *value = expression_variable(arena, variable);
    Expression *is_floating = expression_apply(
        arena, BUILTIN_AND, expression_apply(arena, BUILTIN_IS_NUMERIC, value, NULL),
        datatype_among(arena, BUILTIN_IN, value, XSD "double", XSD "float"));
    Expression *digits = expression_new(arena, EXPRESSION_CALL, (Span){0});
    digits->term = term_iri(SLICE("bif:sprintf"));
    LIST_PUSH(arena, &digits->arguments, expression_term(arena, term_string(SLICE("%.17g"))));
    LIST_PUSH(arena, &digits->arguments, value);
    Expression *choice = expression_apply(arena, BUILTIN_IF, is_floating, digits);
    LIST_PUSH(arena, &choice->arguments, expression_term(arena, term_string(SLICE(""))));
    return choice;
}

void workaround_ask_for_digits(Planner *planner, Query *query, const Slices *variables,
                               DigitColumns *digits)
{
    Arena *arena = planner->arena;
    Roles roles = {.arena = arena, .planner = planner};
    walk_pattern(&(Walker){.pattern = note_roles, .context = &roles}, query->where);
    query->projection.capacity = 0;
    for (size_t i = 0; i < variables->count; i++) {
        Slice name = variables->items[i];
        if (set_contains(&roles.values, name) && !set_contains(&roles.resources, name)) {
            Slice column = planner_new_variable(planner, "digits");
            LIST_PUSH(arena, digits, (DigitColumn){name, column});
            LIST_PUSH(arena, &query->projection,
                      (Assignment){.expression = all_digits(arena, name), .variable = column});
        }
    }
}
