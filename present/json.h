/* The pieces that the JSON of differences, timelines and blame share. */
#pragma once

#include "present/labels.h"

#include <jansson.h>

/* null if it is empty. */
json_t *slice_json(Slice text);

/* As in SPARQL's JSON results; null for TERM_NONE. */
json_t *term_json(const Term *term);

/* {subject, predicate, object}, and an array of those. */
json_t *triple_json(const Triple *triple);
json_t *triples_json(const Triples *triples);

/* {version, iri, date, author, message} */
json_t *version_json(const Version *version);

/* An object from each IRI to its label. */
json_t *labels_json(const Labels *labels);
