/* A version as a record set: a record for each subject, and an attribute for each triple. */
#pragma once

#include "rdf/term.h"

enum {
    TRIPLES_PER_RECORD = 2,
    TRIPLES_PER_ATTRIBUTE = 4,
};

/* The triples of a stored triple's record, and then those of its attribute. `spelled` is its object
 * as the store gives it back. */
void reified_describe(Arena *arena, Slice dataset_iri, const Triple *stored, const Term *spelled,
                      Triple statements[TRIPLES_PER_RECORD + TRIPLES_PER_ATTRIBUTE]);
