/* Groups and their elements to subplans, as section 18.2.2 of SPARQL 1.1 makes algebra of them. */
#pragma once

#include "rewrite/subplan.h"

Subplan *plan_group(const Context *context, const Pattern *group);
