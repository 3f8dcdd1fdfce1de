/* The pieces that all JSON output shares. */
#pragma once

#include "present/labels.h"

#include <jansson.h>

/* null if it is empty. */
json_t *slice_json(Slice text);
json_t *slices_json(const Slices *texts);

/* As in SPARQL's JSON results; null for TERM_NONE. */
json_t *term_json(const Term *term);

/* {subject, predicate, object}, with `graph` if it is in a named one; and an array of those. */
json_t *triple_json(const Triple *triple);
json_t *triples_json(const Triples *triples);

/* {added, removed} */
json_t *delta_json(const Delta *delta);

/* {version, iri, date, author, message} */
json_t *version_json(const Version *version);

/* An object from each IRI to its label. */
json_t *labels_json(const Labels *labels);

/* Appends `value` and a line end, and releases it. `flags` are jansson's. Fails if the value is
 * NULL or holds a string that is not UTF-8; the caller checks the buffer. */
bool json_write(Buffer *out, json_t *value, size_t flags, Error *error);
