/* "Did you mean" for names that were not found. */
#pragma once

#include "base/list.h"

/* Up to three of `names`, nearest to `wanted` first, as `"a", "b" or "c"`. Empty if there are no
 * names. Of equally near names the later come first, so pass them oldest first. */
Slice suggest_nearest(Arena *arena, Slice wanted, const Slices *names);
