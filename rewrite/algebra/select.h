/* The clauses of a SELECT that follow its WHERE. */
#pragma once

#include "rewrite/subplan.h"

/* The rows of `where` after all those clauses of `query`, and its projection. */
Subplan *subplan_select(const Context *context, Subplan *where, const Query *query);
