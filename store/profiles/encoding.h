/* Terms as they go into an archive's graphs, and as they come out. */
#pragma once

#include "rdf/term.h"
#include "store/profiles/profile.h"

/* A surrogate datatype is this prefix and the real datatype's IRI; or, for a language tag that is
 * not well-formed, this prefix, "@" and the tag. */
#define SURROGATE_PREFIX "urn:diachron:stand-in:"

/* The datatype of side records, which no archived literal has. */
#define SIDE_RECORD_DATATYPE "urn:diachron:ns:exact"

/* The term that stands for `term` under a profile's rules: a blank node's IRI, a valid IRI for an
 * invalid one, or a literal with a surrogate datatype where that product would refuse the real one.
 * An IRI that is altered always holds a "%". Variables and TERM_NONE come back as they are.
 *
 * For a dataset's graphs, `profile` is its encoding (catalog/encoding.h), not the store's own. */
Term term_to_stored(Arena *arena, const StoreProfile *profile, const Term *term);

/* The term that a user sees for a stored one. It may point into `stored`. */
Term term_from_stored(const Term *stored);

Triple triple_to_stored(Arena *arena, const StoreProfile *profile, const Triple *triple);

/* Whether some product that converts literals gets this term under another datatype. */
bool term_may_change_datatype(Arena *arena, const Term *term);

/* Whether an IRI, or a literal's datatype, has the segment "." or "..". */
bool term_has_dot_segments(const Term *term);

/* False if a store of this profile is known to alter or refuse what another encoding gave. */
bool term_suits_store(const StoreProfile *profile, const Term *stored);
bool triple_suits_store(const StoreProfile *profile, const Triple *stored);

/* DATASET/exact/REST, which has the side records of the graph DATASET/REST. */
Slice side_graph(Arena *arena, Slice dataset_iri, Slice graph);

bool triple_is_side_record(const Triple *stored);

/* The exact triple that a side record, or a triple that needs none, stands for. */
bool triple_from_stored(Arena *arena, const Triple *stored, Triple *exact, Error *error);
