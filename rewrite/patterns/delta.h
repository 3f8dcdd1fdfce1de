/* ADDED and REMOVED: the distinct solutions on one side that the other lacks. */
#pragma once

#include "rewrite/subplan.h"

Subplan *plan_delta(const Context *context, const Pattern *block);
