/* GRAPH ?g on one version with thousands of graphs, planned without a step for each of them. */
#pragma once

#include "rewrite/match/named_graphs.h"

/* The matches in the graphs whose state is one part; NULL if the pattern, or the number of those,
 * calls for plan_each_graph() instead. `*others` gets the version's other graphs. */
Subplan *plan_many_graphs(const Context *context, const Pattern *pattern, GraphStates *others);
