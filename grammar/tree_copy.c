/* The walker visits a node before what it holds, so each node just copies its own children. */
#include "grammar/tree_copy.h"

#include "grammar/walk.h"

static void *duplicate(Arena *arena, const void *items, size_t count, size_t size)
{
    return items && count ? memcpy(arena_allocate(arena, count, size), items, count * size) : NULL;
}

#define DETACH(arena, pointer) ((pointer) = duplicate(arena, pointer, 1, sizeof *(pointer)))

#define DETACH_LIST(arena, list)                                                                   \
    ((list).items = duplicate(arena, (list).items, (list).count, sizeof *(list).items),            \
     (list).capacity = (list).count)

static void detach_expressions(Arena *arena, Expressions *expressions)
{
    DETACH_LIST(arena, *expressions);
    for (size_t i = 0; i < expressions->count; i++) {
        DETACH(arena, expressions->items[i]);
    }
}

static void detach_assignments(Arena *arena, Assignments *assignments)
{
    DETACH_LIST(arena, *assignments);
    for (size_t i = 0; i < assignments->count; i++) {
        DETACH(arena, assignments->items[i].expression);
    }
}

static void detach_values(Arena *arena, InlineData **values)
{
    if (DETACH(arena, *values)) {
        DETACH_LIST(arena, (*values)->variables);
        DETACH_LIST(arena, (*values)->cells);
    }
}

static bool copy_expression(void *arena, Expression *expression)
{
    detach_expressions(arena, &expression->arguments);
    DETACH(arena, expression->pattern);
    return true;
}

static bool copy_pattern(void *arena, Pattern *pattern)
{
    DETACH_LIST(arena, pattern->children);
    for (size_t i = 0; i < pattern->children.count; i++) {
        DETACH(arena, pattern->children.items[i]);
    }
    DETACH_LIST(arena, pattern->triples);
    DETACH(arena, pattern->body);
    DETACH(arena, pattern->expression);
    DETACH(arena, pattern->query);
    DETACH(arena, pattern->selector);
    DETACH(arena, pattern->under);
    detach_values(arena, &pattern->values);
    return true;
}

static bool copy_query(void *arena, Query *query)
{
    detach_assignments(arena, &query->projection);
    detach_assignments(arena, &query->group_by);
    detach_expressions(arena, &query->having);
    detach_values(arena, &query->values);
    DETACH(arena, query->where);
    DETACH_LIST(arena, query->template);
    DETACH_LIST(arena, query->described);
    DETACH_LIST(arena, query->prefixes);
    DETACH_LIST(arena, query->from);
    for (size_t i = 0; i < query->from.count; i++) {
        DETACH(arena, query->from.items[i].selector);
        DETACH(arena, query->from.items[i].under);
    }
    DETACH_LIST(arena, query->order_by);
    for (size_t i = 0; i < query->order_by.count; i++) {
        DETACH(arena, query->order_by.items[i].expression);
    }
    return true;
}

Query *tree_copy(Arena *arena, const Query *query)
{
    Query *copy = duplicate(arena, query, 1, sizeof *query);
    walk_query(&(Walker){copy_query, copy_pattern, copy_expression, .context = arena}, copy);
    return copy;
}
