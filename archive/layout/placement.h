/* Putting one version's triples into the store, in any layout. */
#pragma once

#include "archive/write/content.h"

/* The caller sets the fields before the gap. */
typedef struct {
    Arena *arena;
    Layout layout;
    Slice generation;
    const Versions *earlier; /* With their graphs in this layout. */
    bool is_live;     /* Those are registered, so a move that is cut short must be finished. */
    Version *version; /* Gets its graphs and its flags. Its parent is among `earlier`. */
    Content *content;
    const Difference *change; /* From the parent, if that is known, */
    Slice change_leaving;     /* and a graph that will hold the triples that leave with it. */

    const Version *base; /* What it is built on; NULL if it is stored whole. */
    const Difference *difference;
    Difference *own_difference;
    Slice filled;
    Slice withdrawn;
} Placement;

/* Reads what it needs, and names the graphs in the version and in the journal. Writes nothing. */
bool placement_plan(Writer *writer, Placement *placement, Error *error);

/* Loads the triples, and queues the rest. */
bool placement_write(Writer *writer, Placement *placement, Error *error);

void placement_free(Placement *placement);
