/* Whether one graph of a version has a blank node in common with the rest, without reading that. */
#pragma once

#include "archive/read/version_reader.h"

/* `quads` are all those of the graph `name`. Sets `label`, in `arena`, to that of a subject or
 * object among them that another graph has too, or that names a graph; else to the empty slice.
 * `version` may be NULL. */
bool shared_node_find(const VersionReader *reader, const Version *version, const Term *name,
                      TripleSet *quads, Arena *arena, Slice *label, Error *error);
