/* The words for one node of a plan. */
#pragma once

#include "rewrite/plan.h"

/* Such as "left join". */
const char *explain_label_operator(const PlanNode *node);

/* What sets the node apart from others of its kind, on one line; perhaps nothing. */
Slice explain_label_detail(Arena *arena, const PlanNode *node);
