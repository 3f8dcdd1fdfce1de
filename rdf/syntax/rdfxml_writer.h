/* The pieces of RDF/XML that the streaming and the pretty writer share. Failures are
 * ERROR_NOT_ACCEPTABLE. `prefixes` are those that rdfxml_write_start() declared, or NULL. */
#pragma once

#include "rdf/term.h"

/* Where the longest XML name at the end of `iri` starts; its length if there is none. */
size_t rdfxml_split(Slice iri);

/* Whether an element can be named so, and mean that IRI. */
bool rdfxml_can_name(Slice iri);

/* Always declares "rdf", which `prefixes` may only give its usual meaning. */
bool rdfxml_write_start(Buffer *out, const Prefixes *prefixes, Error *error);

/* The name of the element for `iri`. With `declares`, a namespace that has no prefix is declared
 * after it, as a start tag needs. */
bool rdfxml_write_name(Buffer *out, const Prefixes *prefixes, Slice iri, bool declares,
                       Error *error);

/* The start tag of a property, without its ">". */
bool rdfxml_open_property(Buffer *out, const Prefixes *prefixes, Slice predicate, Error *error);

/* An attribute, with a space before it: `attribute` for an IRI, and rdf:nodeID for a blank node. */
bool rdfxml_write_reference(Buffer *out, const char *attribute, const Term *node, Error *error);

/* A whole property element, without a line's end. */
bool rdfxml_write_property(Buffer *out, const Prefixes *prefixes, Slice predicate,
                           const Term *object, Error *error);
