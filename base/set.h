/* A set of slices that remembers the order of insertion, inside an arena. A set starts as {0}. */
#pragma once

#include "base/list.h"
#include "base/map.h"

typedef struct {
    Slices members;
    Map index; /* Empty while the set is small enough to search. */
} Set;

bool set_contains(const Set *set, Slice member);

/* Returns whether the member is new. Its bytes are not copied. */
bool set_add(Arena *arena, Set *set, Slice member);
