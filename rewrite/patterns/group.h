/* What blocks need to know of the group that is their body. */
#pragma once

#include "rewrite/match/view.h"
#include "rewrite/subplan.h"

/* Plans the group on another view than the context's. */
Subplan *plan_group_on(const Context *context, const View *view, const Pattern *group);

/* Adds the conditions of the group's own filters, with each && taken apart. */
void group_add_filters(Arena *arena, const Pattern *group, Expressions *filters);

/* Whether the group has just triple patterns without paths, and filters that read no data. */
bool group_is_basic(const Pattern *group);

/* Whether the group is sure to have no solution in an empty graph. */
bool group_needs_a_triple(const Pattern *group);

/* The GRAPH pattern that is all of the group but for filters that read no data; or NULL. */
const Pattern *group_lone_graph(const Pattern *group);

/* view_of_family(), for the triple patterns of `group`. A union default graph takes a walk over all
 * graphs to make, so it is NULL if the group has no use for it. */
const View *group_default_view(Planner *planner, const Pattern *group, const Family *family,
                               DeltaSide side);
