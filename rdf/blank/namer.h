/* Names the blank nodes of a graph or an RDF dataset by their content and context, as
 * docs/blank-nodes.md defines. The names do not depend on the order of the triples or on the labels
 * that came in, and no two nodes get the same one. They are part of the storage format. */
#pragma once

#include "rdf/sink.h"

/* A name is "b" and 32 lower-case hexadecimal digits. */
enum {
    BLANK_NAME_LENGTH = 33
};

/* What precedes a name in the IRI that a TPF response shows for it, after the proxy's address. */
#define SKOLEM_PATH "/.well-known/genid/"

/* The name in "_:NAME", or in any IRI that ends in SKOLEM_PATH and a name; else the empty slice. */
Slice blank_name_in(Slice text);

typedef struct BlankNamer BlankNamer;

/* `scope` goes into every name, so that no two datasets share one: pass the dataset's IRI. The
 * triples go on to `sink`. A large graph is kept in temporary files. */
BlankNamer *blank_namer_new(Slice scope, TripleSink sink);

/* Takes the triples or quads; equal labels are one node, in whatever graph or position. A triple
 * without a blank node is passed on at once, and the others are held back. */
TripleSink blank_namer_sink(BlankNamer *namer);

/* Passes on the triples that were held back, with names for labels. Call it once. */
bool blank_namer_finish(BlankNamer *namer, Error *error);

/* Takes NULL. */
void blank_namer_free(BlankNamer *namer);
