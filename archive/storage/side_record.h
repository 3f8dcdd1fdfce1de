/* The exact form of the triples that a store might respell or merge.
 *
 * A stored triple is fragile if it has a datatype, or a "%" in one of its IRIs. Exact reads pass
 * over those, and take the side records instead. Each graph of triples has its side records in a
 * graph of its own, which commits treat just as they treat the first. */
#pragma once

#include "store/spelling.h"

/* DATASET/exact/REST for the graph DATASET/REST. */
Slice side_graph(Arena *arena, Slice dataset_iri, Slice graph);

bool triple_is_fragile(const Triple *stored);

/* Also true where only the case of a language tag needs keeping. */
bool triple_needs_side_record(const Triple *stored);

/* It has the subject and predicate of the stored triple, so one look-up finds both. */
Triple side_record_make(Arena *arena, const Triple *exact, const Triple *stored);

bool triple_is_side_record(const Triple *stored);

/* The exact triple that a side record or a sturdy triple stands for. */
bool triple_from_stored(Arena *arena, const Triple *stored, Triple *exact, Error *error);
