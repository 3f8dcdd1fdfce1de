#include "proxy/cache/cache.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>

/* No answer may take more of the cache than this share, so that one cannot push out all others. */
#define ENTRY_SHARE 16
#define BYTES_PER_BUCKET KIB
#define MOST_BUCKETS MIB

struct CacheEntry {
    CacheKey key;
    CacheEntry *next_in_bucket;
    TAILQ_ENTRY(CacheEntry) by_use;
    atomic_size_t references;
    size_t length;
    char body[];
};

struct Cache {
    size_t capacity;
    atomic_size_t bytes_in_fills;
    pthread_mutex_t lock;
    CacheEntry **buckets;
    size_t bucket_count;
    TAILQ_HEAD(, CacheEntry) by_use; /* The least recently used is first. */
    CacheCounts counts;
};

Cache *cache_new(size_t capacity)
{
    Cache *cache = memory_allocate(1, sizeof *cache);
    size_t wanted = capacity / BYTES_PER_BUCKET + 1;
    cache->capacity = capacity;
    cache->bucket_count = wanted < MOST_BUCKETS ? wanted : MOST_BUCKETS;
    cache->buckets = memory_allocate(cache->bucket_count, sizeof *cache->buckets);
    pthread_mutex_init(&cache->lock, NULL);
    TAILQ_INIT(&cache->by_use);
    return cache;
}

/* The link that points at the key's entry, or the NULL at the end of its bucket. */
static CacheEntry **find_link(const Cache *cache, const CacheKey *key)
{
    uint64_t hash;
    memcpy(&hash, key->bytes, sizeof hash);
    CacheEntry **link = &cache->buckets[hash % cache->bucket_count];
    while (*link && memcmp(&(*link)->key, key, sizeof *key) != 0) {
        link = &(*link)->next_in_bucket;
    }
    return link;
}

static void shrink_to(Cache *cache, size_t bytes)
{
    CacheEntry *next = TAILQ_FIRST(&cache->by_use);
    while (next && cache->counts.bytes > bytes) {
        CacheEntry *entry = next;
        next = TAILQ_NEXT(entry, by_use);
        *find_link(cache, &entry->key) = entry->next_in_bucket;
        TAILQ_REMOVE(&cache->by_use, entry, by_use);
        cache->counts.entries--;
        cache->counts.bytes -= sizeof *entry + entry->length;
        cache_entry_release(entry);
    }
}

void cache_free(Cache *cache)
{
    shrink_to(cache, 0);
    pthread_mutex_destroy(&cache->lock);
    free(cache->buckets);
    free(cache);
}

CacheCounts cache_counts(Cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    CacheCounts counts = cache->counts;
    pthread_mutex_unlock(&cache->lock);
    return counts;
}

CacheEntry *cache_find(Cache *cache, const CacheKey *key)
{
    if (!cache->capacity) {
        return NULL;
    }
    pthread_mutex_lock(&cache->lock);
    CacheEntry *entry = *find_link(cache, key);
    if (entry) {
        entry->references++;
        TAILQ_REMOVE(&cache->by_use, entry, by_use);
        TAILQ_INSERT_TAIL(&cache->by_use, entry, by_use);
        cache->counts.hits++;
    } else {
        cache->counts.misses++;
    }
    pthread_mutex_unlock(&cache->lock);
    return entry;
}

Slice cache_entry_body(const CacheEntry *entry)
{
    return (Slice){entry->body, entry->length};
}

void cache_entry_release(CacheEntry *entry)
{
    if (--entry->references == 0) {
        free(entry);
    }
}

void cache_fill_append(CacheFill *fill, Slice piece)
{
    Cache *cache = fill->cache;
    if (!cache) {
        return;
    }
    if (sizeof(CacheEntry) + fill->body.length + piece.length > cache->capacity / ENTRY_SHARE ||
        cache->bytes_in_fills + piece.length > cache->capacity / 2) {
        cache_fill_abort(fill);
        return;
    }
    cache->bytes_in_fills += piece.length;
    fill->body.maximum = cache->capacity;
    buffer_append(&fill->body, piece);
}

static void insert(Cache *cache, CacheEntry *entry)
{
    CacheEntry **link = find_link(cache, &entry->key);
    if (*link) {
        free(entry); /* Another request was faster. */
        return;
    }
    *link = entry;
    TAILQ_INSERT_TAIL(&cache->by_use, entry, by_use);
    cache->counts.entries++;
    cache->counts.bytes += sizeof *entry + entry->length;
    shrink_to(cache, cache->capacity);
}

void cache_fill_commit(CacheFill *fill)
{
    Cache *cache = fill->cache;
    if (!cache) {
        return;
    }
    Slice body = buffer_slice(&fill->body);
    CacheEntry *entry = memory_allocate(1, sizeof *entry + body.length);
    entry->key = fill->key;
    entry->references = 1;
    entry->length = body.length;
    memcpy(entry->body, body.data, body.length);
    pthread_mutex_lock(&cache->lock);
    insert(cache, entry);
    pthread_mutex_unlock(&cache->lock);
    cache_fill_abort(fill);
}

void cache_fill_abort(CacheFill *fill)
{
    if (fill->cache) {
        fill->cache->bytes_in_fills -= fill->body.length;
        fill->cache = NULL;
        buffer_free(&fill->body);
    }
}
