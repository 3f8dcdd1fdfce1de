/* Bringing their changes into ours, for `merge` and `revert`.
 *
 * It is a conflict when both sides changed the values of one subject and predicate and did not end
 * with the same, or when one side deleted a resource that the other edited; both within one graph.
 * Tables have two more, in table_merge.h. */
#pragma once

#include "archive/edit/conflict.h"

/* The working copy's head is our side. If conflicts remain, they are listed and it must not be
 * committed.
 */
bool three_way_apply(WorkingCopy *copy, const ThreeWayDiff *diff, const Resolution *resolution,
                     Conflicts *unsettled, Error *error);
