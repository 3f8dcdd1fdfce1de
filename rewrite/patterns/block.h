/* DATASET, CHANGES and CHANGE: a pattern, evaluated on each member of a scope alone. */
#pragma once

#include "rewrite/match/view.h"

/* Plans `block`'s body for one family. The context has the family's keys but not yet its view. */
typedef Subplan *(*FamilyPlanner)(Context *context, const Family *family, const Pattern *block);

/* The rows of every member, with the variables of the pattern's selectors joined on. */
Subplan *plan_members(const Context *context, ScopeMembers *members, const Pattern *pattern,
                      FamilyPlanner plan_family);

/* The FamilyPlanner that evaluates the body on each version or change set. */
Subplan *plan_on_family(Context *context, const Family *family, const Pattern *block);

Subplan *plan_dataset(const Context *context, const Pattern *block);
Subplan *plan_changes(const Context *context, const Pattern *block);
Subplan *plan_change(const Context *context, const Pattern *change);
