#include "rewrite/remote/clause.h"

Assignment clause_placeholder(Planner *planner)
{
    Arena *arena = planner->arena;
    return (Assignment){.expression = expression_term(arena, term_integer(arena, 1)),
                        .variable = planner_new_variable(planner, "row")};
}

Pattern *clause_graph(Arena *arena, Term name, TriplePattern *triples, size_t count)
{
    Pattern *graph = pattern_new(arena, PATTERN_GRAPH, (Span){0});
    graph->name = name;
    graph->body = count ? pattern_group(arena, pattern_triples(arena, triples, count))
                        : pattern_new(arena, PATTERN_GROUP, (Span){0});
    return graph;
}

Expression *clause_among(Arena *arena, Slice variable, const Slices *graphs)
{
    Expression *test =
        expression_apply(arena, BUILTIN_IN, expression_variable(arena, variable), NULL);
    for (size_t i = 0; i < graphs->count; i++) {
        LIST_PUSH(arena, &test->arguments, expression_term(arena, term_iri(graphs->items[i])));
    }
    return test;
}

void clause_add_from(Arena *arena, Query *query, FromKind kind, const Slices *graphs)
{
    for (size_t i = 0; i < graphs->count; i++) {
        LIST_PUSH(arena, &query->from, (From){.kind = kind, .graph = graphs->items[i]});
    }
}

Pattern *clause_filter(Arena *arena, Expression *condition)
{
    Pattern *filter = pattern_new(arena, PATTERN_FILTER, (Span){0});
    filter->expression = condition;
    return filter;
}
