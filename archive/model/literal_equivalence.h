/* Whether what a store holds can be its own spelling of what it was given. */
#pragma once

#include "archive/model/triple_set.h"
#include "store/profiles/profile.h"

/* Both sets hold stored triples. Sets `*missing` to the first line of `given` that nothing in
 * `held` accounts for, and `*surplus` to the reverse; each stays as it is if there is none. Two
 * literals match only as far as a store of this profile is known to normalise, round or merge them.
 */
bool equivalence_compare(Arena *arena, const StoreProfile *profile, TripleSet *given,
                         TripleSet *held, Slice *missing, Slice *surplus, Error *error);
