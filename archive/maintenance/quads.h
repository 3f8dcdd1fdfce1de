/* From the triples of a graph's state to the quads of its version. */
#pragma once

#include "archive/model/triple_set.h"

/* Adds each of `triples` to `quads`, in the graph of that name. */
bool quads_add_graph(TripleSet *quads, TripleSet *triples, const Term *name, Error *error);
