/* Terms as they go into an archive's graphs, and as they come out. */
#pragma once

#include "rdf/term.h"
#include "store/profile.h"

/* The term that stands for `term` in this store: a blank node's IRI, a valid IRI for an invalid
 * one, or a literal with a stand-in datatype where the store would refuse the real one. */
Term term_to_stored(Arena *arena, const StoreProfile *profile, const Term *term);

/* The term that a user sees for a stored one. It may point into `stored`. */
Term term_from_stored(const Term *stored);
