/* Building a member with named graphs: each goes under its own name, and the default graph into the
 * member's graph. The ledger has an entry for each graph, which names a state.
 *
 * Graphs that are loaded whole go together, many in a request. So do the triples with blank nodes
 * of graphs that share one, as a store knows a blank node only within one request. */
#pragma once

#include "archive/build/graph.h"
#include "base/map.h"

typedef struct GraphSet GraphSet;

/* The graph of the target that a state of the member goes into. */
Slice graph_set_target(Arena *arena, const BuildMember *member, const GraphState *state);

/* Writes nothing, and fails if the target cannot keep the member's blank nodes. `holdings` is the
 * ledger by graph. The result lives in `arena`, as do the reports. */
GraphSet *graph_set_plan(Arena *arena, const Build *build, const BuildMember *member,
                         const Map *holdings, Error *error);

/* Adds a report for each graph. */
bool graph_set_build(GraphSet *set, GraphReports *reports, Error *error);

/* Removes graphs of any kind of member, and their entries in the ledger. */
bool graph_set_drop(Arena *arena, const Build *build, const Slices *graphs, Error *error);
