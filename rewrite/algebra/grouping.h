/* GROUP BY and aggregates that no single store can compute. */
#pragma once

#include "rewrite/subplan.h"

/* Groups the rows, for each value of `member_keys` apart. The aggregates in the clauses of `query`
 * are replaced, in copies, by the variables that hold their values. */
Subplan *grouping_apply(const Context *context, Subplan *subplan, Query *query,
                        const Slices *member_keys);
