/* Which variables an expression reads, and so in which groups it has the same value. */
#pragma once

#include "rewrite/planner.h"

/* Whether the value depends only on `always_bound`, so that it is the same in any larger group. */
bool expression_is_settled(Planner *planner, const Expression *expression,
                           const Slices *always_bound);

/* `unsettled`, and the variables that the expression reads but that are not among `always_bound`.
 */
Slices expression_unsettled(Planner *planner, const Expression *expression,
                            const Slices *always_bound, const Slices *unsettled);

/* Whether every row binds the value, given that it binds `always_bound`. */
bool expression_is_always_bound(const Expression *expression, const Slices *always_bound);

bool expression_mentions_any(Planner *planner, const Expression *expression,
                             const Slices *variables);
