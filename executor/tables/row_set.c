#include "executor/tables/row_set.h"

#include "base/memory.h"
#include "executor/functions/random.h"

#include <stdlib.h>
#include <xxhash.h>

struct RowSetSlot {
    uint64_t high;
    uint32_t low;
    uint32_t place; /* The row's number plus one; zero marks a free slot. */
};

/* `bytes` holds one row at a time, and identity_write() gives few for each column. */
RowSet row_set_new(Environment *environment)
{
    return (RowSet){environment, environment->identity, .seed = random_draw(),
                    .bytes = buffer_unbounded()};
}

static RowSetSlot fingerprint(RowSet *set, RowKey row)
{
    buffer_clear(&set->bytes);
    buffer_append(&set->bytes, (Slice){(const char *)&row.section, sizeof row.section});
    for (size_t i = 0; i < row.width; i++) {
        identity_write(&set->bytes, &set->scratch, set->identity, &row.terms[i], set->seed);
    }
    XXH128_hash_t hash = XXH3_128bits_withSeed(set->bytes.data, set->bytes.length, set->seed);
    return (RowSetSlot){hash.high64, (uint32_t)hash.low64, 0};
}

static RowSetSlot *probe(RowSetSlot *slots, size_t capacity, RowSetSlot sought)
{
    for (size_t i = sought.high & (capacity - 1);; i = (i + 1) & (capacity - 1)) {
        if (!slots[i].place || (slots[i].high == sought.high && slots[i].low == sought.low)) {
            return &slots[i];
        }
    }
}

size_t row_set_find(RowSet *set, RowKey row)
{
    uint32_t place =
        set->count ? probe(set->slots, set->capacity, fingerprint(set, row))->place : 0;
    return place ? place - 1 : NO_ROW;
}

static bool grow(RowSet *set, Error *error)
{
    size_t capacity = set->capacity ? set->capacity * 2 : 64;
    size_t size = capacity <= UINT32_MAX ? capacity * sizeof(RowSetSlot) : SIZE_MAX / 2;
    Budget *budget = &set->environment->budget;
    /* The old slots and the new are held at once. */
    TRY(budget_check(budget, size, error) && budget_hold(budget, &set->held, size, error));
    RowSetSlot *slots = memory_allocate(capacity, sizeof *slots);
    for (size_t i = 0; i < set->capacity; i++) {
        if (set->slots[i].place) {
            *probe(slots, capacity, set->slots[i]) = set->slots[i];
        }
    }
    free(set->slots);
    set->slots = slots;
    set->capacity = capacity;
    return true;
}

bool row_set_add(RowSet *set, RowKey row, bool *is_new, size_t *number, Error *error)
{
    TRY(set->count * 4 < set->capacity * 3 || grow(set, error));
    RowSetSlot sought = fingerprint(set, row);
    RowSetSlot *slot = probe(set->slots, set->capacity, sought);
    *is_new = !slot->place;
    if (*is_new) {
        sought.place = (uint32_t)++set->count;
        *slot = sought;
    }
    if (number) {
        *number = slot->place - 1;
    }
    return true;
}

void row_set_free(RowSet *set)
{
    if (set->environment) {
        budget_release(&set->environment->budget, &set->held);
        free(set->slots);
        buffer_free(&set->bytes);
        arena_free(&set->scratch);
        *set = row_set_new(set->environment);
    }
}
