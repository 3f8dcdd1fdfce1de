/* Reading a few of a version's exact triples. */
#pragma once

#include "archive/read/version_reader.h"

/* At least the triples of a version that match one of `keys`, and with each normalisable one all
 * those of its graph, subject and predicate. A key's predicate and object may be TERM_NONE for any,
 * and its graph may be ANY_GRAPH. */
TripleSet *reader_look_up(const VersionReader *reader, const Version *version, const Triples *keys,
                          Error *error);

/* All of one graph of a version, which may be NULL, as quads. */
TripleSet *reader_read_graph(const VersionReader *reader, const Version *version, const Term *name,
                             Error *error);
