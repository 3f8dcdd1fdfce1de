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
    History history;
    const Version *head;
    bool is_cleared; /* None of the head's triples is left. */
    LIST(Edit *) edits;
    Map edits_by_key;
} WorkingCopy;

/* Starts from the head of the branch in `options`, which must outlive the working copy. Fails as
 * commit_check() does. The working copy lives in `arena`, and may take up to limits.merge_memory.
 */
WorkingCopy *working_copy_open(Arena *arena, Writer *writer, const CommitOptions *options,
                               Error *error);

/* Copies the triple, and makes it present or absent. The last edit of a triple counts. */
bool working_copy_set(WorkingCopy *copy, const Triple *triple, bool is_present, Error *error);

/* Whether an edit makes the triple absent. */
bool working_copy_removes(const WorkingCopy *copy, const Triple *triple);

/* The edits so far, for a query on top of the head. */
Delta working_copy_overlay(Arena *arena, const WorkingCopy *copy);

void working_copy_clear(WorkingCopy *copy);

/* If an edit touches a blank node, all are named as a file with the same triples would name them,
 * which reads the whole head. Otherwise the cost follows the edits alone. */
bool working_copy_commit(WorkingCopy *copy, CommitResult *result, Error *error);
