/* A whole graph or RDF dataset as a file for people to read and keep: sorted, exact, and the same
 * bytes whatever the order of the triples. Turtle, TriG and RDF/XML get prefixes and nested blank
 * nodes. CSV and TSV give back the table that the graph was made from. A large graph is sorted on
 * disk. */
#pragma once

#include "rdf/format.h"

typedef struct Document Document;

/* Reads `graph`, which may have a fourth column, to its end and leaves it open. `prefixes`, which
 * may be NULL, are preferred to the well-known ones. If the format cannot hold the graph, that is
 * ERROR_NOT_ACCEPTABLE here, before any byte is written. */
Document *document_open(Rows *graph, Format format, const Prefixes *prefixes, Error *error);

/* Appends until `out` holds `size` bytes (STEP_ROW: call again) or all is written (STEP_END). */
Step document_fill(Document *document, Buffer *out, size_t size, Error *error);

/* Takes NULL. */
void document_free(Document *document);
