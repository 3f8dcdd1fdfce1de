/* What the patterns outside every block read. */
#pragma once

#include "rewrite/subplan.h"

/* The rows of the outermost query, whose projection must be spelled out. */
Subplan *plan_solutions(Planner *planner, Query *query);

/* `group`, on all that DESCRIBE takes its descriptions from: the default scope, or, for a query
 * that has none, whatever its blocks read. */
Subplan *plan_description(Planner *planner, const Pattern *group);
