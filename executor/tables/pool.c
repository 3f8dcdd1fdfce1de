#include "executor/tables/pool.h"

#include "base/memory.h"

#include <stdlib.h>

/* A tag is a TermKind, this bit, and above them the number of the datatype or language, which is
 * itself a term of the pool. */
enum {
    KIND_MASK = 3,
    HAS_LANGUAGE = 4,
    QUALIFIER_SHIFT = 3,
};

struct PoolEntry {
    const char *text;
    uint32_t length;
    uint32_t tag;
};

/* A slot has half of a term's hash above its number, so that few probes touch an entry. */
static uint64_t *probe(const Pool *pool, Slice text, uint32_t tag, uint32_t hash)
{
    size_t mask = pool->slot_count - 1;
    for (size_t i = hash & mask;; i = (i + 1) & mask) {
        uint64_t *slot = &pool->slots[i];
        if (!*slot) {
            return slot;
        }
        const PoolEntry *entry = &pool->entries[(TermId)*slot];
        if (*slot >> 32 == hash && entry->tag == tag &&
            slice_equal((Slice){entry->text, entry->length}, text)) {
            return slot;
        }
    }
}

static void grow_slots(Pool *pool)
{
    size_t count = pool->slot_count ? pool->slot_count * 2 : 64;
    uint64_t *slots = memory_allocate(count, sizeof *slots);
    for (size_t old = 0; old < pool->slot_count; old++) {
        size_t i = pool->slots[old] >> 32 & (count - 1);
        while (pool->slots[old] && slots[i]) {
            i = (i + 1) & (count - 1);
        }
        slots[i] |= pool->slots[old];
    }
    free(pool->slots);
    pool->slots = slots;
    pool->slot_count = count;
}

static void make_room(Pool *pool)
{
    if (pool->count * 5 >= pool->slot_count * 4) {
        grow_slots(pool);
    }
    if (pool->count + 1 >= pool->capacity) {
        pool->capacity += pool->capacity / 2 + 32;
        pool->entries = memory_resize(pool->entries, pool->capacity, sizeof *pool->entries);
        if (pool->keys) {
            pool->keys = memory_resize(pool->keys, pool->capacity, sizeof *pool->keys);
        }
    }
}

static TermId locate(Pool *pool, Slice text, uint32_t tag, bool adds)
{
    make_room(pool);
    uint32_t hash = (uint32_t)slice_hash(text) + tag * UINT32_C(0x9E3779B1);
    uint64_t *slot = probe(pool, text, tag, hash);
    if (!*slot && adds) {
        size_t id = ++pool->count;
        pool->entries[id] =
            (PoolEntry){arena_copy(&pool->text, text).data, (uint32_t)text.length, tag};
        if (pool->keys) {
            pool->keys[id] = 0;
        }
        *slot = (uint64_t)hash << 32 | id;
    }
    return *slot ? (TermId)*slot : TERM_ABSENT;
}

static TermId locate_term(Pool *pool, const Term *term, bool adds)
{
    uint32_t tag = term->kind;
    if (identity_may_differ(term)) {
        bool has_language = term->language.length;
        TermId id = locate(pool, has_language ? term->language : term->datatype, TERM_IRI, adds);
        if (id == TERM_ABSENT) {
            return id;
        }
        tag |= id << QUALIFIER_SHIFT | (has_language ? HAS_LANGUAGE : 0);
    }
    return term->kind ? locate(pool, term->value, tag, adds) : 0;
}

TermId pool_add(Pool *pool, const Term *term)
{
    return locate_term(pool, term, true);
}

Term pool_term(const Pool *pool, TermId id)
{
    if (!id) {
        return (Term){0};
    }
    const PoolEntry *entry = &pool->entries[id];
    Term term = {.kind = entry->tag & KIND_MASK, .value = {entry->text, entry->length}};
    if (entry->tag >> QUALIFIER_SHIFT) {
        const PoolEntry *qualifier = &pool->entries[entry->tag >> QUALIFIER_SHIFT];
        *(entry->tag & HAS_LANGUAGE ? &term.language : &term.datatype) =
            (Slice){qualifier->text, qualifier->length};
    }
    return term;
}

static TermId locate_key(Pool *pool, const Term *term, bool adds)
{
    arena_reset(&pool->scratch);
    Term key = identity_key(&pool->scratch, pool->identity, term);
    return locate_term(pool, &key, adds);
}

TermId pool_key(Pool *pool, TermId id)
{
    if (!id || !(pool->entries[id].tag >> QUALIFIER_SHIFT)) {
        return id;
    }
    if (!pool->keys) {
        pool->keys = memory_allocate(pool->capacity, sizeof *pool->keys);
    }
    if (!pool->keys[id]) {
        Term term = pool_term(pool, id);
        TermId key = locate_key(pool, &term, true);
        pool->keys[id] = key;
    }
    return pool->keys[id];
}

TermId pool_find_key(Pool *pool, const Term *term)
{
    return identity_may_differ(term) ? locate_key(pool, term, false)
                                     : locate_term(pool, term, false);
}

size_t pool_size(const Pool *pool)
{
    return pool->capacity * (sizeof *pool->entries + (pool->keys ? sizeof *pool->keys : 0)) +
           pool->slot_count * sizeof *pool->slots + pool->text.size + pool->scratch.size;
}

void pool_free(Pool *pool)
{
    free(pool->entries);
    free(pool->keys);
    free(pool->slots);
    arena_free(&pool->text);
    arena_free(&pool->scratch);
    *pool = (Pool){.identity = pool->identity};
}
