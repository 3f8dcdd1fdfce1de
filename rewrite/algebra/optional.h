/* OPTIONAL and MINUS, whose right side applies to all that is before it. */
#pragma once

#include "rewrite/subplan.h"

/* `filters` is as for subplan_join_all(). */
Subplan *subplan_left_join(const Context *context, Subplan *left, Subplan *right,
                           const Expressions *conditions, Expressions *filters);
Subplan *subplan_minus(const Context *context, Subplan *left, Subplan *right, Expressions *filters);
