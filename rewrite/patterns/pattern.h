/* Groups and their elements to pieces, as section 18.2.2 of SPARQL 1.1 makes algebra of them. */
#pragma once

#include "rewrite/subplan.h"

Subplan *plan_group(const Context *context, const Pattern *group);
Subplan *plan_group_on(const Context *context, const View *view, const Pattern *group);

/* Adds the conditions of the group's own filters, with each && taken apart. */
void group_add_filters(Arena *arena, const Pattern *group, Expressions *filters);

/* Whether the group has just triple patterns without paths, and filters that read no data. */
bool group_is_basic(const Pattern *group);
