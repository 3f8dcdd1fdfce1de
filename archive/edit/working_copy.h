/* The head of a branch with edits on top, held in memory until they are committed as one version.
 *
 * A blank node of the head goes by its stable label; any other label is a new node. */
#pragma once

#include "archive/commit/commit.h"
#include "archive/read/history.h"
#include "base/map.h"

typedef struct {
    Triple triple;
    bool is_present;
} Edit;

typedef struct {
    Writer *writer;
    const CommitOptions *options;
    Reading reading;
    const Version *head;
    bool is_cleared; /* None of the head's triples is left. */
    LIST(Edit *) edits;
    Map edits_by_key;
} Draft;

/* Starts from the head of the branch in `options`, which must outlive the draft. Fails as
 * commit_check() does. The draft lives in `arena`, and may take up to limits.merge_memory. */
Draft *draft_open(Arena *arena, Writer *writer, const CommitOptions *options, Error *error);

/* Copies the triple, and makes it present or absent. The last edit of a triple counts. */
bool draft_set(Draft *draft, const Triple *triple, bool is_present, Error *error);

/* Whether an edit makes the triple absent. */
bool draft_removes(const Draft *draft, const Triple *triple);

/* The edits so far, for a query on top of the head. */
Overlay draft_overlay(Arena *arena, const Draft *draft);

void draft_clear(Draft *draft);

/* If an edit touches a blank node, all are named as a file with the same triples would name them,
 * which reads the whole head. Otherwise the cost follows the edits alone. */
bool draft_commit(Draft *draft, CommitResult *result, Error *error);
