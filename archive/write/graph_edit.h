/* Fenced changes to one graph: the only way into one that is in use, or whose name is fixed. */
#pragma once

#include "archive/write/batch.h"
#include "archive/write/triple_block.h"

typedef struct Patching {
    Writer *writer;
    Slice graph;
    bool is_removal;
    Slice stage; /* Where the triples are loaded first, if they are too many to spell out. */
    Template template;
    size_t count;
    Arena arena;
} Patching;

Patching patching_start(Writer *writer, Slice graph, bool is_removal, uint64_t expected_count);

/* These take a triple as users see it, and as the store has it. */
bool patching_add(Patching *patching, const Triple *triple, Error *error);
bool patching_add_stored(Patching *patching, const Triple *stored, Error *error);

/* Queues the rest if all went well so far, and frees the patching in any case. */
bool patching_finish(Patching *patching, bool ok, Error *error);

/* The same for a patching that no registration follows: sends it, and finds out whether the lease
 * held. */
bool patching_settle(Patching *patching, bool ok, Error *error);
