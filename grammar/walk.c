#include "grammar/walk.h"

static void walk_variable(const Walker *walker, Slice *name)
{
    if (walker->variable && name->length) {
        walker->variable(walker->context, name);
    }
}

static void walk_term(const Walker *walker, Term *term)
{
    if (walker->term && term->kind != TERM_NONE) {
        walker->term(walker->context, term);
    }
    if (term->kind == TERM_VARIABLE) {
        walk_variable(walker, &term->value);
    }
}

static void walk_terms(const Walker *walker, Terms *terms)
{
    for (size_t i = 0; i < terms->count; i++) {
        walk_term(walker, &terms->items[i]);
    }
}

static void walk_values(const Walker *walker, InlineData *values)
{
    if (!values) {
        return;
    }
    for (size_t i = 0; i < values->variables.count; i++) {
        walk_variable(walker, &values->variables.items[i]);
    }
    if (walker->term) {
        walk_terms(walker, &values->cells);
    }
}

static void walk_selector(const Walker *walker, Selector *selector)
{
    if (!selector) {
        return;
    }
    Reference *references[] = {&selector->dataset, &selector->at, &selector->lower,
                               &selector->upper};
    for (size_t i = 0; i < 4; i++) {
        if (references[i]->kind == REFERENCE_VARIABLE) {
            walk_variable(walker, &references[i]->text);
        }
    }
}

static void walk_expressions(const Walker *walker, Expressions *expressions)
{
    for (size_t i = 0; i < expressions->count; i++) {
        walk_expression(walker, expressions->items[i]);
    }
}

static void walk_assignments(const Walker *walker, Assignments *assignments)
{
    for (size_t i = 0; i < assignments->count; i++) {
        walk_expression(walker, assignments->items[i].expression);
        walk_variable(walker, &assignments->items[i].variable);
    }
}

void walk_expression(const Walker *walker, Expression *expression)
{
    if (!expression || (walker->expression && !walker->expression(walker->context, expression))) {
        return;
    }
    if (expression->kind == EXPRESSION_TERM) {
        walk_term(walker, &expression->term);
    }
    walk_expressions(walker, &expression->arguments);
    walk_pattern(walker, expression->pattern);
}

void walk_pattern(const Walker *walker, Pattern *pattern)
{
    if (!pattern || (walker->pattern && !walker->pattern(walker->context, pattern))) {
        return;
    }
    walk_selector(walker, pattern->selector);
    walk_selector(walker, pattern->under);
    walk_expression(walker, pattern->expression);
    walk_term(walker, &pattern->name);
    walk_term(walker, &pattern->subject);
    for (size_t i = 0; i < pattern->triples.count; i++) {
        TriplePattern *triple = &pattern->triples.items[i];
        walk_term(walker, &triple->subject);
        walk_term(walker, &triple->attribute);
        walk_term(walker, &triple->predicate);
        walk_term(walker, &triple->object);
    }
    for (size_t i = 0; i < pattern->children.count; i++) {
        walk_pattern(walker, pattern->children.items[i]);
    }
    walk_pattern(walker, pattern->body);
    walk_values(walker, pattern->values);
    walk_query(walker, pattern->query);
}

void walk_query(const Walker *walker, Query *query)
{
    if (!query || (walker->query && !walker->query(walker->context, query))) {
        return;
    }
    walk_assignments(walker, &query->projection);
    for (size_t i = 0; i < query->template.count; i++) {
        walk_term(walker, &query->template.items[i].subject);
        walk_term(walker, &query->template.items[i].predicate);
        walk_term(walker, &query->template.items[i].object);
    }
    walk_terms(walker, &query->described);
    walk_pattern(walker, query->where);
    walk_assignments(walker, &query->group_by);
    walk_expressions(walker, &query->having);
    for (size_t i = 0; i < query->order_by.count; i++) {
        walk_expression(walker, query->order_by.items[i].expression);
    }
    walk_values(walker, query->values);
}
