/* Reading a few of a version's exact triples. */
#pragma once

#include "archive/read/version_reader.h"

/* At least the triples of a version that match one of `keys`, and with each normalisable one all
 * those of its graph, subject and predicate. A key's predicate and object may be TERM_NONE for any,
 * and its graph may be ANY_GRAPH. */
TripleSet *reader_look_up(const VersionReader *reader, const Version *version, const Triples *keys,
                          Error *error);
