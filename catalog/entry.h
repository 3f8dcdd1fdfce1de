/* One dataset at one revision, shared by the catalogs that hold it. Private to catalog/. */
#pragma once

#include "catalog/facts.h"

#include <stdatomic.h>

#define UNKNOWN_COUNT UINT64_MAX

/* What readers poll; see catalog/dictionary.h. A dataset that we did not write has none. */
typedef struct {
    Slice iri;
    Slice revision;
    Slice epoch;
    uint64_t version_count;
} Stamp;

/* The versions and change sets of one epoch, which each revision shares with the one before. Only
 * the thread that reads the dictionary adds to it. */
typedef struct {
    atomic_size_t holders;
    Arena arena;
} EpochArena;

typedef struct {
    Dataset dataset;
    atomic_size_t holders;
    Arena arena;
    EpochArena *epoch_arena;
    Map versions; /* By IRI and by label. A label that two share leads to NULL. */
    Map names;    /* Branches and tags, by IRI and by name. */

    /* What `facts` lacked, or NULL: a sign of a write during the reading, or of damage. */
    const char *inconsistency;
    bool has_all_versions; /* Even so, a later reading may build on it. */
    uint64_t fingerprint;  /* Of what was read about a dataset without stamps. */

    _Atomic(struct EncodingFit *) encoding_fit; /* Inferred when it is first needed. */
} Entry;

/* Makes the entry of the dataset that `stamp` names, with no more versions than it counts. With a
 * `base`, the facts need not repeat its versions. */
Entry *entry_read(const Facts *facts, const Stamp *stamp, const Entry *base, size_t backend);

/* Gives the entry a `failure` that tells of the inconsistency. */
void entry_mark_damaged(Entry *entry);

Entry *entry_retain(Entry *entry);
void entry_release(Entry *entry); /* Takes NULL. */
