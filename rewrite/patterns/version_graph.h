/* GRAPH on the named graphs of archived versions, which are those of `Context.graphs`. */
#pragma once

#include "rewrite/subplan.h"

/* `filters` will be applied to the rows, so a graph that one of them rules out need not be read. */
Subplan *plan_version_graph(const Context *context, const Pattern *pattern,
                            const Expressions *filters);
