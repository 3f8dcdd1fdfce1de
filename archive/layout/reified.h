/* A version as a record set: a record for each subject, and an attribute for each triple. */
#pragma once

#include "archive/write/load.h"

/* Loads the records, and the side records of their triples. */
bool reified_load(Writer *writer, Slice record_set, TripleSet *lines, Traits *traits, Error *error);

enum {
    TRIPLES_PER_RECORD = 2,
    TRIPLES_PER_ATTRIBUTE = 4,
};

/* The triples of a stored triple's record, and then those of its attribute. `spelled` is its object
 * as the store gives it back. */
void reified_describe(Arena *arena, Slice dataset_iri, const Triple *stored, const Term *spelled,
                      Triple statements[TRIPLES_PER_RECORD + TRIPLES_PER_ATTRIBUTE]);
