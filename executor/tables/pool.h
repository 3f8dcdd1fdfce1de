/* Terms kept once each, under small numbers. */
#pragma once

#include "executor/functions/identity.h"

/* Terms are numbered from 1; 0 is TERM_NONE. */
typedef uint32_t TermId;

#define TERM_ABSENT UINT32_MAX

/* The most terms that a pool may be given; its owner sees to that. */
#define POOL_CAPACITY (UINT32_C(1) << 28)

typedef struct PoolEntry PoolEntry;

/* Start with `Pool pool = {.identity = ...};`. */
typedef struct {
    Identity identity;
    size_t count; /* The highest number given out. */
    size_t capacity;
    PoolEntry *entries;
    TermId *keys; /* As far as they were asked for; NULL until one was. */
    uint64_t *slots;
    size_t slot_count;
    Arena text;
    Arena scratch;
} Pool;

TermId pool_add(Pool *pool, const Term *term);

/* The term as it was added. Its text lives as long as the pool. */
Term pool_term(const Pool *pool, TermId id);

/* The number of the term's key (see identity.h), which this adds if need be. */
TermId pool_key(Pool *pool, TermId id);

/* What pool_key() gave for any term with the same key as this one, or else perhaps TERM_ABSENT. */
TermId pool_find_key(Pool *pool, const Term *term);

size_t pool_size(const Pool *pool);

/* Leaves the pool empty. */
void pool_free(Pool *pool);
