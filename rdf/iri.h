/* IRI references (RFC 3986 and 3987). */
#pragma once

#include "base/arena.h"

/* Whether it starts with a scheme. */
bool iri_is_absolute(Slice iri);

/* Resolves `reference` against `base`. An absolute reference, or any if `base` is empty, comes back
 * as it is. */
Slice iri_resolve(Arena *arena, Slice base, Slice reference);

/* Whether it is an absolute IRI by the letter of RFC 3987, as the strictest stores demand. */
bool iri_is_valid(Slice iri);

/* A valid IRI comes back as it is. In any other, what may not stand where it does is
 * percent-encoded, and "invalid:" is put before one that has no scheme, so the result is always
 * valid. Two IRIs can have the same repair: "a b" and "a%20b" do. */
Slice iri_repair(Arena *arena, Slice iri);
