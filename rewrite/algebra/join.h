/* The join and the difference of two subplans. */
#pragma once

#include "rewrite/subplan.h"

Subplan *subplan_join(const Context *context, Subplan *left, Subplan *right);

/* The join if it takes no node, because it is trivial or one store can do it; else NULL. */
Subplan *subplan_fuse(const Context *context, Subplan *left, Subplan *right);

/* Both must have the same variables. */
Subplan *subplan_difference(Planner *planner, Subplan *left, Subplan *right);

/* Gives `subplan` the keys that `other` carries; all there are, if `other` is NULL. */
Subplan *context_align(const Context *context, Subplan *subplan, const Subplan *other);
