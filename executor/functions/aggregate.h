/* SPARQL's aggregates, fed one value at a time. */
#pragma once

#include "grammar/tree.h"

/* One aggregate of one group. Start with {0}. */
typedef struct {
    uint64_t count;
    bool has_error; /* It met an error, and has no value. */
    Term term;      /* The result so far, whose text is in `text`. */
    char *text;
    size_t capacity;
} Accumulator;

/* `value` is TERM_NONE where the argument was an error. `scratch` may be reset afterwards. */
void accumulator_add(Accumulator *accumulator, const Expression *aggregate, const Term *value,
                     Arena *scratch);

/* TERM_NONE if there is no value. It may point into the accumulator. */
Term accumulator_result(const Accumulator *accumulator, const Expression *aggregate, Arena *arena);

void accumulator_free(Accumulator *accumulator);
