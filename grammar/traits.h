/* What a part of a query does, as far as planning it is concerned. */
#pragma once

#include "grammar/tree.h"

/* Whether the query has GROUP BY, or an aggregate that makes all its solutions one group. */
bool query_is_grouped(const Query *query);

/* Whether the query itself, and not just a subquery, has COUNT(DISTINCT *). */
bool query_counts_distinct_rows(const Query *query);

/* Whether this very node calls a function that is not SPARQL's. */
bool expression_is_extension(const Expression *expression);

typedef struct {
    bool has_exists;
    bool has_extension;
    bool has_minus;
    bool is_volatile;
} Traits;

/* Of all that the node holds, at any depth. The expression may be NULL. */
Traits expression_traits(const Expression *expression);
Traits pattern_traits(const Pattern *pattern);

/* Whether the path matches without taking a step. */
bool path_can_be_empty(const Path *path);
