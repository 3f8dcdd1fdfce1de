/* Unions of subplans. */
#pragma once

#include "rewrite/subplan.h"

Subplan *subplan_union(const Context *context, const Subplans *branches);

/* The same, but every branch stays a request of its own. */
Subplan *subplan_concatenate(const Context *context, const Subplans *branches);
