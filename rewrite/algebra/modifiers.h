/* The solution modifiers: projection, ORDER BY, DISTINCT, OFFSET and LIMIT. */
#pragma once

#include "rewrite/subplan.h"

/* For a query without grouping, HAVING or VALUES. It goes to the store if it can. */
Subplan *subplan_select_ungrouped(const Context *context, Subplan *where, const Query *query);
Subplan *subplan_project(const Context *context, Subplan *subplan, const Slices *variables,
                         Duplicates duplicates);

/* The same subplan without those of its variables that nothing else in the query uses. */
Subplan *subplan_without(Planner *planner, Subplan *subplan, const Slices *unused);

/* The modifiers as nodes, for each value of `keys` apart. */
Subplan *modifiers_apply(const Context *context, Subplan *subplan, const Query *query,
                         const Slices *keys);

/* SELECT ?x ?x has one column. */
Assignments projection_without_repeats(Arena *arena, const Assignments *projection);
