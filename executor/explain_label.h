/* The words for one node of a plan. */
#pragma once

#include "rewrite/plan.h"

/* Such as "left join". */
const char *caption_operator(const PlanNode *node);

/* What sets the node apart from others of its kind, on one line; perhaps nothing. */
Slice caption_detail(Arena *arena, const PlanNode *node);
