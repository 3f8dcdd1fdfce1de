#include "grammar/tree.h"

Expression *expression_new(Arena *arena, ExpressionKind kind, Span span)
{
    Expression *expression = ARENA_NEW(arena, Expression);
    expression->kind = kind;
    expression->span = span;
    return expression;
}

Expression *expression_term(Arena *arena, Term term)
{
    Expression *expression = expression_new(arena, EXPRESSION_TERM, (Span){0});
    expression->term = term;
    return expression;
}

Expression *expression_variable(Arena *arena, Slice name)
{
    return expression_term(arena, term_variable(name));
}

Expression *expression_copy(Arena *arena, const Expression *expression)
{
    Expression *copy = ARENA_NEW(arena, Expression);
    *copy = *expression;
    copy->arguments = (Expressions){0};
    LIST_APPEND(arena, &copy->arguments, &expression->arguments);
    return copy;
}

Expression *expression_apply(Arena *arena, Builtin builtin, Expression *first, Expression *second)
{
    Expression *call = expression_new(arena, EXPRESSION_BUILTIN, first ? first->span : (Span){0});
    call->builtin = builtin;
    if (first) {
        LIST_PUSH(arena, &call->arguments, first);
    }
    if (second) {
        LIST_PUSH(arena, &call->arguments, second);
    }
    return call;
}

Pattern *pattern_new(Arena *arena, PatternKind kind, Span span)
{
    Pattern *pattern = ARENA_NEW(arena, Pattern);
    pattern->kind = kind;
    pattern->span = span;
    return pattern;
}

Pattern *pattern_group(Arena *arena, Pattern *element)
{
    Pattern *group = pattern_new(arena, PATTERN_GROUP, element->span);
    LIST_PUSH(arena, &group->children, element);
    return group;
}

Pattern *pattern_triples(Arena *arena, TriplePattern *triples, size_t count)
{
    Pattern *block = pattern_new(arena, PATTERN_TRIPLES, (Span){0});
    block->triples = (TriplePatterns){triples, count, 0};
    return block;
}

Query *query_new(Arena *arena, QueryForm form)
{
    Query *query = ARENA_NEW(arena, Query);
    query->form = form;
    query->limit = NO_LIMIT;
    query->where = pattern_new(arena, PATTERN_GROUP, (Span){0});
    return query;
}

bool expression_is_variable(const Expression *expression)
{
    return expression->kind == EXPRESSION_TERM && expression->term.kind == TERM_VARIABLE;
}

bool expression_is(const Expression *expression, Builtin builtin)
{
    return (expression->kind == EXPRESSION_BUILTIN || expression->kind == EXPRESSION_AGGREGATE) &&
           expression->builtin == builtin;
}
