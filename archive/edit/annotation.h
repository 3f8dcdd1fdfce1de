/* Metadata about a dataset and its versions, records, attributes and changes.
 *
 * It is kept as plain triples in one graph of the dataset's own, outside every version, so that it
 * can be added at any time and joined with the data by GRAPH. A second graph keeps the exact
 * spelling of the values. */
#pragma once

#include "archive/write/writer.h"

#define ANNOTATIONS_SEGMENT "/graphs/annotations"

/* These give the IRI to annotate, or fail with ERROR_NOT_FOUND if no version has such a thing. */
bool annotation_find_record(const History *history, Slice subject, Slice *iri, Error *error);
bool annotation_find_attribute(const History *history, const Triple *triple, Slice *iri,
                               Error *error);

/* The same for the IRI of a change or of a change set. */
bool annotation_check_change(const History *history, Slice iri, Error *error);

/* Those that match `pattern`, in which TERM_NONE matches anything. */
bool annotations_read(const History *history, const Triple *pattern, Triples *triples,
                      Error *error);

/* Blank nodes must have stable labels. */
bool annotations_add(Writer *writer, const Triples *triples, Error *error);
bool annotations_remove(Writer *writer, const Triples *triples, Error *error);
