/* What a writer has begun, noted in the dictionary so that the next writer can clear up after it.
 *
 * A graph is noted before anything is written to it, and stands for its side records too. */
#pragma once

#include "archive/write/writer.h"

typedef struct {
    Slice subject;
    Triples drafts;  /* Notes that end when the change is registered. */
    Triples scratch; /* Notes of graphs that are removed after that. */
    size_t sent_drafts;
    size_t sent_scratch;
    bool is_in_doubt; /* A registration was sent, and may yet happen. */
    Arena arena;
} Journal;

/* A graph that the change will register. */
void journal_add_draft(Writer *writer, Slice graph);

/* Names a graph that is needed only until then. */
Slice journal_add_scratch(Writer *writer);

/* The triples of `withdrawn` are about to be moved out of the open groups of `base`'s tree. */
void journal_add_move(Writer *writer, const Version *base, Slice withdrawn);

/* Appends an operation with the notes that are new, for the caller to send. False if none is. */
bool journal_write_news(Writer *writer, Buffer *update);

/* Sends them in a request of their own. */
bool journal_flush(Writer *writer, Error *error);

/* After a registration, which removed the notes of drafts: removes the scratch graphs. */
bool journal_finish(Writer *writer, Error *error);

/* Reads the notes from the store, finishes the move and removes the graphs. */
bool journal_recover(Writer *writer, Error *error);

/* After a change failed: does the same, if that is safe and the store allows, and otherwise leaves
 * it to the next writer. */
void journal_roll_back(Writer *writer);

/* Queues the removal of a graph that is not registered, and of its side records. */
bool queue_graph_removal(Writer *writer, Slice graph, Error *error);

/* Every graph that the dictionary names for a dataset and that we wrote. */
Slices dataset_list_graphs(Arena *arena, const Dataset *dataset);

/* Only those that hold a version's triples. */
void version_list_graphs(Arena *arena, const Dataset *dataset, const Version *version,
                         Slices *graphs);
