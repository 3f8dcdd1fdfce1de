/* Making a new version. A commit that fails, or dies at any point, leaves the archive as it was. */
#pragma once

#include "archive/exact.h"
#include "archive/writer.h"

/* A version whose triples and simple changes are in the store, but which is not registered yet. */
typedef struct {
    Slice dataset_iri;
    const Dataset *dataset;       /* Without the new version. */
    const Version *version;       /* With its parent, parts or record set, and change set. */
    const Difference *difference; /* Against the parent. */
} PendingVersion;

/* How a commit has its complex changes detected: it calls changes/complex.h for each version that
 * has a parent, in a dataset with typed changes. It may add to the change set's graph with
 * writer_insert(). If it fails, so does the commit. */
typedef bool CommitHook(void *context, Writer *writer, const PendingVersion *pending, Error *error);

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

/* These take SHAPE_GRAPH rows, in any order and with any duplicates, and close them even if they
 * fail. Blank nodes keep their labels (letters and digits only), so those must be stable ones: from
 * exact.h, from a query, or newly made by rdf/'s naming. */

/* Commits `triples` as the whole of the next version. */
bool commit_triples(Writer *writer, Rows *triples, const CommitOptions *options,
                    CommitResult *result, Error *error);

/* Commits the parent less `removed` plus `added`; either may be NULL. Removing what is absent and
 * adding what is present are no changes. In a packed dataset the cost follows the two alone. */
bool commit_delta(Writer *writer, Rows *removed, Rows *added, const CommitOptions *options,
                  CommitResult *result, Error *error);
