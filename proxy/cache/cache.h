/* Answers that cannot change, kept in a bounded amount of memory. Safe from any thread.
 *
 * A key stands for all that the answer depends on, so no entry is ever out of date; those used
 * least recently make room. */
#pragma once

#include "base/buffer.h"

typedef struct {
    uint8_t bytes[16];
} CacheKey;

typedef struct Cache Cache;
typedef struct CacheEntry CacheEntry;

typedef struct {
    uint64_t hits;
    uint64_t misses;
    uint64_t entries;
    uint64_t bytes;
} CacheCounts;

/* With a capacity of 0 it keeps nothing. */
Cache *cache_new(size_t capacity);
void cache_free(Cache *cache);

CacheCounts cache_counts(Cache *cache);

/* NULL if there is none. The entry stays valid until it is released, even if it is evicted. */
CacheEntry *cache_find(Cache *cache, const CacheKey *key);
Slice cache_entry_body(const CacheEntry *entry);
void cache_entry_release(CacheEntry *entry);

/* An answer that is being collected while it is sent. Start with `{.cache = cache}`. It is given up
 * silently if it, or all fills together, grow too large. */
typedef struct {
    Cache *cache; /* NULL once it is given up. */
    CacheKey key;
    Buffer body;
} CacheFill;

void cache_fill_append(CacheFill *fill, Slice piece);

/* Only for a whole answer. */
void cache_fill_commit(CacheFill *fill);

/* Harmless after cache_fill_commit(). */
void cache_fill_abort(CacheFill *fill);
