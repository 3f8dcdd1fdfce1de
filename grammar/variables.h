/* Which variables a part of a query can bind, and which it mentions. */
#pragma once

#include "base/set.h"
#include "grammar/traits.h"

/* Add the in-scope variables (SPARQL 1.1, section 18.2.1), in the order that they first occur. */
void pattern_add_bindable(Arena *arena, const Pattern *pattern, Set *variables);
void query_add_projected(Arena *arena, const Query *query, Set *variables);

/* Add every variable that occurs, in scope or not. */
void pattern_add_mentioned(Arena *arena, const Pattern *pattern, Set *variables);
void expression_add_mentioned(Arena *arena, const Expression *expression, Set *variables);
void query_add_mentioned(Arena *arena, const Query *query, Set *variables);
