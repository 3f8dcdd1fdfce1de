/* A resource's description in many versions, read only from those that changed it. With named
 * graphs it is quads, of all graphs or of the one that the history is narrowed to. */
#pragma once

#include "archive/read/graph_fetch.h"

/* Gives a graph for each position that `in_scope` flags, which must also flag their first parents.
 * A version that did not touch the description shares its parent's graph. `iri` may also name a
 * blank node, as blank_name_in() takes it. */
const Graph **lineage_read(const History *history, Slice iri, const bool *in_scope, Error *error);

/* A triple of a description, and the version that brought it in. */
typedef struct {
    Triple triple;
    const Version *version;
} Origin;

typedef LIST(Origin) Origins;

/* Traces each triple of the description back for as long as it was there without a break, through
 * a merge's second parent if the first lacks it. Fails with ERROR_NOT_FOUND if there is none. */
bool lineage_blame(const History *history, Slice iri, const Version *version, Origins *origins,
                   Error *error);
