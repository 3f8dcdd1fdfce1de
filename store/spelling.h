/* Terms as they go into an archive's graphs, and as they come out. */
#pragma once

#include "rdf/term.h"
#include "store/profile.h"

/* A stand-in datatype is this prefix and the real datatype's IRI; or, for a language tag that is
 * not well-formed, this prefix, "@" and the tag. */
#define STAND_IN_PREFIX "urn:diachron:stand-in:"

/* The datatype of side records, which no archived literal has. */
#define SIDE_RECORD_DATATYPE "urn:diachron:ns:exact"

/* The term that stands for `term` in this store: a blank node's IRI, a valid IRI for an invalid
 * one, or a literal with a stand-in datatype where the store would refuse the real one. An IRI that
 * is altered always holds a "%". Variables and TERM_NONE come back as they are. */
Term term_to_stored(Arena *arena, const StoreProfile *profile, const Term *term);

/* The term that a user sees for a stored one. It may point into `stored`. */
Term term_from_stored(const Term *stored);

Triple triple_to_stored(Arena *arena, const StoreProfile *profile, const Triple *triple);
