/* IRI references (RFC 3986 and 3987). */
#pragma once

#include "base/arena.h"

/* Whether it starts with a scheme. */
bool iri_is_absolute(Slice iri);

/* Resolves `reference` against `base`. An absolute reference, or any if `base` is empty, comes back
 * as it is. */
Slice iri_resolve(Arena *arena, Slice base, Slice reference);
