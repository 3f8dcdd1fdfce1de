/* GRAPH ?g on a version's named graphs: a pattern, evaluated on each state of a graph alone.
 *
 * The states are the members of a block, as versions are in DATASET. So they are read together, and
 * a version expansion gives each match to the state whose parts it lies in. Over several versions,
 * a second expansion gives the state's solutions to the versions that have it. */
#pragma once

#include "rewrite/patterns/block.h"
#include "rewrite/scope/graph_span.h"

/* Whether the body has the same solutions in every version that has the same state of its graph. */
bool graph_body_is_local(const Pattern *body);

/* The rows of `pattern` on each of `spans`, with its graph's name in `variable` and the keys of its
 * versions, which are those of `Context.graphs`. A span of the default graph is left out. */
Subplan *plan_each_graph(const Context *context, const GraphSpans *spans, Slice variable,
                         const Pattern *pattern, FamilyPlanner plan_family);
