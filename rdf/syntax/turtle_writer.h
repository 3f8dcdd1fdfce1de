/* The pieces of Turtle that the streaming and the pretty writer share. `prefixes` may be NULL. */
#pragma once

#include "rdf/term.h"

/* Whether Turtle can declare a prefix of this name. */
bool turtle_is_prefix_name(Slice name);

/* The longest prefix with which `iri` can be written, or NULL. */
const Prefix *turtle_find_prefix(const Prefixes *prefixes, Slice iri);

void turtle_write_prefixes(Buffer *out, const Prefixes *prefixes);

/* Without prefixes this is N-Triples, except that a label is made safe. With them, it uses only
 * the shorthands that every parser reads back exactly. */
void turtle_write_term(Buffer *out, const Prefixes *prefixes, const Term *term);
void turtle_write_predicate(Buffer *out, const Prefixes *prefixes, const Term *predicate);

/* These fail with ERROR_NOT_ACCEPTABLE: for a language tag that is none, and for a term in a place
 * where RDF does not allow it. */
bool turtle_check_term(const Term *term, Error *error);
bool turtle_check_triple(const Triple *triple, Error *error);
