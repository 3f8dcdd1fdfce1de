/* A hash table from slices to pointers, inside an arena. A map starts as {0}. */
#pragma once

#include "base/arena.h"

typedef struct {
    Slice key;
    void *value;
    uint64_t hash; /* Zero marks a free entry. */
} MapEntry;

typedef struct {
    MapEntry *entries;
    size_t count;
    size_t capacity;
} Map;

/* The value of `key`, or NULL. */
void *map_get(const Map *map, Slice key);
bool map_contains(const Map *map, Slice key);

/* Sets the value of `key`, and returns whether the key is new. The key's bytes are not copied. */
bool map_put(Arena *arena, Map *map, Slice key, const void *value);

/* Visits the entries in no set order: start with `*position` at 0, and stop at NULL. */
const MapEntry *map_next(const Map *map, size_t *position);
