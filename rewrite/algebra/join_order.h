/* The order in which the operands of a group are joined. */
#pragma once

#include "rewrite/subplan.h"

/* `filters` are those of the group, which may be NULL. Each that is applied early is removed. */
Subplan *subplan_join_all(const Context *context, const Subplans *operands, Expressions *filters);
