/* The exact form of the triples that a store might normalise or merge.
 *
 * A stored triple is normalisable if it has a datatype, or a "%" in one of its IRIs. Exact reads
 * pass over those, and take the side records instead. Each graph of triples has its side records in
 * a graph of its own, which commits treat just as they treat the first. store/profiles/encoding.h
 * reads them.
 */
#pragma once

#include "store/profiles/encoding.h"

bool triple_is_normalisable(const Triple *stored);

/* Also true where only the case of a language tag needs keeping. */
bool triple_needs_side_record(const Triple *stored);

/* It has the subject and predicate of the stored triple, so one look-up finds both. */
Triple side_record_make(Arena *arena, const Triple *exact, const Triple *stored);
