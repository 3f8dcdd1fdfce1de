/* Making a new version. A commit that fails, or dies at any point, leaves the archive as it was.
 * The ways in are ingest.h, import.h, adopt.h and edit/working_copy.h. */
#pragma once

#include "archive/read/exact.h"
#include "archive/write/content.h"

/* {0} is the next version on `main`, made now, with the next free label of v1, v2... */
typedef struct {
    Slice label;
    bool has_date;
    Instant date;
    Slice author;
    Slice message;
    Slice branch;         /* It must exist. Its head is the parent, and moves to the new version. */
    Slice merged;         /* The name of a second parent. */
    Slice expected_head;  /* A version's name: ERROR_PRECONDITION unless it is the branch's head. */
    Slices dependencies;  /* Each as DATASET/VERSION, or as a version's IRI. */
    bool skips_unchanged; /* Make no version if it would equal its parent. */
    /* For a delta that brings labels of its own, or edits what a blank node's name follows from:
     * if it touches a blank node, all are named afresh, at the cost of reading the parent. */
    bool renames_blank_nodes;
} CommitOptions;

typedef struct {
    /* The new version, or the head if none was made (NULL if there is none). It lives as long as
     * writer_dataset() does. */
    const Version *version;
    bool is_new;
    uint64_t additions;
    uint64_t deletions;
} CommitResult;

/* Fails as a commit with these options would: a label in use, an unknown branch, a stale head.
 * Commits check this themselves; it is for callers that have costly work to do first. */
bool commit_check(Writer *writer, const CommitOptions *options, Error *error);

/* The commit that all others come down to. Frees the content. Removing what is absent and adding
 * what is present are no changes; in a packed dataset, the cost follows those two sets alone. */
bool commit_content(Writer *writer, Content *content, const CommitOptions *options,
                    CommitResult *result, Error *error);
