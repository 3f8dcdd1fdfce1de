/* What a plan reads besides the past that its chosen version knew, in the words that users see. */
#pragma once

#include "rewrite/plan.h"

/* A list such as "live-graph, later-version"; empty if there is nothing. */
Slice other_reads_list(Arena *arena, const Plan *plan);
