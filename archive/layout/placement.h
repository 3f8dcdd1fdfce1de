/* Where one version's triples go in the store, and what a layout does to put them there. In a
 * dataset with named graphs, each version here is the state of one graph. */
#pragma once

#include "archive/write/content.h"
#include "archive/write/load.h"

/* The caller sets the fields before the gap. */
typedef struct {
    Layout layout;
    Slice generation;
    const Versions *earlier;    /* With their graphs in this layout. */
    const Versions *registered; /* The same as the dictionary has them. */
    bool is_live;     /* Those are registered, so a move that is cut short must be finished. */
    Version *version; /* Gets its graphs and its flags. Its parent is among `earlier`. */
    Content *content;
    const Difference *change; /* From the parent, if that is known, */
    Slice change_leaving;     /* and a graph that will hold the triples that leave with it. */

    Arena *arena;        /* The transaction's. */
    Slice filled;        /* The one graph that the version adds triples to. */
    const Version *base; /* What it is built on; NULL if it is stored whole. */
    const Difference *difference;
    Difference *own_difference;
    Slice withdrawn; /* A graph with the triples of `base` that leave. */
} Placement;

/* The transaction calls these; a layout never calls the transaction. */
typedef struct {
    /* Reads what it needs, names `filled` and the version's graphs, and may add notes to the
     * journal. Writes nothing. */
    bool (*plan)(WriteBatch *batch, Placement *placement, Error *error);

    /* Loads the triples and queues the rest. `traits` gets what they hold. */
    bool (*write)(WriteBatch *batch, Placement *placement, VersionFlags *flags, Error *error);

    /* Queues again the move that the journal's notes name. NULL for a layout that never moves. */
    bool (*finish_move)(WriteBatch *batch, Slice base_iri, Slice withdrawn, Error *error);
} LayoutMethods;

extern const LayoutMethods PACKED_LAYOUT;
extern const LayoutMethods SNAPSHOT_LAYOUT;
extern const LayoutMethods REIFIED_LAYOUT;

/* DATASET/kind/GENERATION/TOKEN. */
Slice placement_name_graph(const Writer *writer, const Placement *placement, const char *kind);

/* Loads all of the version into `filled`, as plain triples. */
bool placement_write_whole(WriteBatch *batch, Placement *placement, VersionFlags *flags,
                           Error *error);

/* A store that is not known to keep every term must show that `filled` holds what was `loaded`,
 * while the commit can still be refused and the user still has the file. */
bool placement_read_back(WriteBatch *batch, const Placement *placement, TripleSet *loaded,
                         Error *error);

void placement_free(Placement *placement);
