/* GRAPH on the named graphs of archived versions, which are those of `Context.graphs`. */
#pragma once

#include "rewrite/subplan.h"

Subplan *plan_version_graph(const Context *context, const Pattern *pattern);
