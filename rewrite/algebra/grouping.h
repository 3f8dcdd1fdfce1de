/* GROUP BY and aggregates that no single store can compute. */
#pragma once

#include "rewrite/algebra/subplan.h"

/* Groups the rows, for each value of `member_keys` apart. The aggregates in the clauses of `query`
 * are replaced, in copies, by the variables that hold their values. */
Piece *grouping_apply(const Context *context, Piece *piece, Query *query,
                      const Slices *member_keys);
