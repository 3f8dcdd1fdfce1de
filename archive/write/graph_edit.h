/* Fenced changes to one graph: the only way into one that is in use, or whose name is fixed. */
#pragma once

#include "archive/write/batch.h"
#include "archive/write/triple_block.h"

typedef struct {
    WriteBatch *batch;
    Slice graph;
    bool is_removal;
    Slice stage; /* Where the triples are loaded first, if they are too many to spell out. */
    TripleBlock block;
    size_t count;
    Arena arena;
} GraphEditor;

GraphEditor graph_editor_start(WriteBatch *batch, Slice graph, bool is_removal,
                               uint64_t expected_count);

/* These take a triple as users see it, and as the store has it. */
bool graph_editor_add(GraphEditor *editor, const Triple *triple, Error *error);
bool graph_editor_add_stored(GraphEditor *editor, const Triple *stored, Error *error);

/* Queues the rest if all went well so far, and frees the editor in any case. */
bool graph_editor_finish(GraphEditor *editor, bool ok, Error *error);
