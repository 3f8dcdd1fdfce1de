/* Whether what a store holds can be its own spelling of what it was given. */
#pragma once

#include "archive/storage/lines.h"

/* Both sets hold stored triples, with language tags in lower case. Sets `*missing` to the first
 * line of `given` that nothing in `held` accounts for, and `*surplus` to the reverse; each stays as
 * it is if there is none. Numbers and times match by value, as far as a store may round them. */
bool likeness_compare(Arena *arena, Lines *given, Lines *held, Slice *missing, Slice *surplus,
                      Error *error);
