#include "base/map.h"

static uint64_t hash_key(Slice key)
{
    return slice_hash(key) | UINT64_C(1) << 63;
}

/* The entry that holds `key`, or the free one where it belongs. */
static MapEntry *probe(const Map *map, Slice key, uint64_t hash)
{
    size_t mask = map->capacity - 1;
    for (size_t i = hash & mask;; i = (i + 1) & mask) {
        MapEntry *entry = &map->entries[i];
        if (!entry->hash || (entry->hash == hash && slice_equal(entry->key, key))) {
            return entry;
        }
    }
}

void *map_get(const Map *map, Slice key)
{
    return map->count ? probe(map, key, hash_key(key))->value : NULL;
}

bool map_contains(const Map *map, Slice key)
{
    return map->count && probe(map, key, hash_key(key))->hash;
}

static void grow(Arena *arena, Map *map)
{
    size_t capacity = map->capacity ? map->capacity * 2 : 16;
    Map grown = {ARENA_ARRAY(arena, MapEntry, capacity), map->count, capacity};
    size_t position = 0;
    for (const MapEntry *entry; (entry = map_next(map, &position));) {
        *probe(&grown, entry->key, entry->hash) = *entry;
    }
    *map = grown;
}

bool map_put(Arena *arena, Map *map, Slice key, const void *value)
{
    if (map->count * 4 >= map->capacity * 3) {
        grow(arena, map);
    }
    uint64_t hash = hash_key(key);
    MapEntry *entry = probe(map, key, hash);
    bool is_new = !entry->hash;
    *entry = (MapEntry){is_new ? key : entry->key, (void *)value, hash};
    map->count += is_new;
    return is_new;
}

const MapEntry *map_next(const Map *map, size_t *position)
{
    while (*position < map->capacity) {
        const MapEntry *entry = &map->entries[(*position)++];
        if (entry->hash) {
            return entry;
        }
    }
    return NULL;
}
