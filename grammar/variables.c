#include "grammar/variables.h"

#include "grammar/walk.h"

typedef struct {
    Arena *arena;
    Set *variables;
} Collector;

static void collect(void *context, Slice *name)
{
    Collector *collector = context;
    set_add(collector->arena, collector->variables, *name);
}

static bool can_bind(void *context, Pattern *pattern)
{
    Collector *collector = context;
    if (pattern->kind == PATTERN_SUBQUERY) {
        query_add_projected(collector->arena, pattern->query, collector->variables);
        return false;
    }
    if (pattern->kind == PATTERN_SERVICE) {
        pattern_add_bindable(collector->arena, pattern->body, collector->variables);
        return false;
    }
    return pattern->kind != PATTERN_MINUS;
}

static bool skip_expression(void *context, Expression *expression)
{
    (void)context;
    (void)expression;
    return false;
}

void pattern_add_bindable(Arena *arena, const Pattern *pattern, Set *variables)
{
    Walker walker = {.pattern = can_bind,
                     .expression = skip_expression,
                     .variable = collect,
                     .context = &(Collector){arena, variables}};
    walk_pattern(&walker, (Pattern *)pattern);
}

void query_add_projected(Arena *arena, const Query *query, Set *variables)
{
    for (size_t i = 0; i < query->projection.count; i++) {
        set_add(arena, variables, query->projection.items[i].variable);
    }
    if (query->is_star) {
        pattern_add_bindable(arena, query->where, variables);
        for (size_t i = 0; query->values && i < query->values->variables.count; i++) {
            set_add(arena, variables, query->values->variables.items[i]);
        }
    }
}

void pattern_add_mentioned(Arena *arena, const Pattern *pattern, Set *variables)
{
    Walker walker = {.variable = collect, .context = &(Collector){arena, variables}};
    walk_pattern(&walker, (Pattern *)pattern);
}

void expression_add_mentioned(Arena *arena, const Expression *expression, Set *variables)
{
    Walker walker = {.variable = collect, .context = &(Collector){arena, variables}};
    walk_expression(&walker, (Expression *)expression);
}

void query_add_mentioned(Arena *arena, const Query *query, Set *variables)
{
    Walker walker = {.variable = collect, .context = &(Collector){arena, variables}};
    walk_query(&walker, (Query *)query);
}
