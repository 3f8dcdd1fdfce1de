/* The forms that a store may give to a typed literal, by what its profile says. */
#pragma once

#include "executor/functions/value.h"
#include "store/profiles/profile.h"

/* A literal, read once for many comparisons. */
typedef struct {
    Slice datatype;
    Slice family; /* The datatype, or the one from which it is derived. */
    Value value;
    Slice canonical; /* Equal just for equal values of one family. */
} TypedLiteral;

/* Zero for a term without a datatype. It may point into `term`'s text. */
TypedLiteral typed_literal_read(Arena *arena, const Term *term);

/* Whether the store may give `held` for `given`. */
bool literal_may_normalise_to(const StoreProfile *profile, const TypedLiteral *given,
                              const TypedLiteral *held);

/* The same, or the store may have dropped `given` because it had `held` already. */
bool literal_may_be_held_as(const StoreProfile *profile, const TypedLiteral *given,
                            const TypedLiteral *held);
