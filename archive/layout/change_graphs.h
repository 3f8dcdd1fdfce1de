/* The graphs of a change set: plain added and removed triples, and typed changes. */
#pragma once

#include "archive/write/graph_edit.h"

typedef struct {
    Slice added;
    Slice removed;
    Slice leaving; /* Will hold the difference's `leaving`, with its side records. */
    Slice coming;
} ChangeGraphs;

/* Names them, and notes them in the journal. */
ChangeGraphs change_graphs_plan(Writer *writer, Arena *arena, const Difference *difference);

/* Loads the plain graphs, and queues the rest. */
bool change_graphs_write(Writer *writer, const ChangeGraphs *graphs, const Difference *difference,
                         Error *error);

/* Instead, where one side is a graph that somebody else wrote: has the store compare the two. */
bool change_graphs_derive(Writer *writer, const ChangeGraphs *graphs, Slice old_graph,
                          Slice new_graph, Error *error);

/* Starts the patching that fills a change set's own graph. */
GraphEditor typed_changes_start(Writer *writer, Slice change_set, const Difference *difference);

/* Gives it a simple change for each triple. */
bool simple_changes_write(GraphEditor *editor, const Difference *difference, Error *error);

/* Writes those of a registered change set again, and leaves its complex changes. */
bool simple_changes_replace(Writer *writer, Slice change_set, const Difference *difference,
                            Error *error);
