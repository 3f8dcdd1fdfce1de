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
ChangeGraphs change_graphs_plan(WriteBatch *batch, Arena *arena, const Difference *difference);

/* The change set from a version's parent, all but its IRI. */
ChangeSet change_graphs_describe(const ChangeGraphs *graphs, const Version *version,
                                 const Difference *difference);

/* Loads the plain graphs, and queues the rest. */
bool change_graphs_write(WriteBatch *batch, const ChangeGraphs *graphs,
                         const Difference *difference, Error *error);

/* Instead, where one side is a graph that somebody else wrote: has the store compare the two. */
bool change_graphs_derive(WriteBatch *batch, const ChangeGraphs *graphs, Slice old_graph,
                          Slice new_graph, Error *error);

/* Starts the editor that fills a change set's own graph. */
GraphEditor typed_changes_start(WriteBatch *batch, Slice change_set, const Difference *difference);

/* Gives it a simple change for each triple. */
bool simple_changes_write(GraphEditor *editor, const Difference *difference, Error *error);

/* Queues the removal of a registered change set's complex changes, or else of its simple ones. */
bool typed_changes_remove(WriteBatch *batch, Slice change_set, bool are_complex, Error *error);
