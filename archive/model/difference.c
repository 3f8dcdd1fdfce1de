#include "archive/model/difference.h"

#include "archive/model/side_record.h"
#include "base/memory.h"

#include <stdlib.h>

static bool compare(Difference *difference, TripleSet *before, TripleSet *after, Error *error)
{
    Cursor old;
    Cursor new;
    TRY(cursor_start(&old, before, error) && cursor_start(&new, after, error));
    while (old.has_line || new.has_line) {
        int order = cursor_compare(&old, &new);
        if (order < 0) {
            TRY(triple_set_add_line(difference->removed, old.line, error));
        } else if (order > 0) {
            TRY(triple_set_add_line(difference->added, new.line, error));
        } else if (!slice_equal(slice_drop(old.line, old.key.length),
                                slice_drop(new.line, new.key.length))) {
            TRY(triple_set_add_line(difference->old_spellings, old.line, error) &&
                triple_set_add_line(difference->new_spellings, new.line, error));
        }
        TRY(order > 0 || cursor_advance(&old, error));
        TRY(order < 0 || cursor_advance(&new, error));
    }
    return true;
}

Difference *difference_between(const Config *config, TripleSet *before, TripleSet *after,
                               Error *error)
{
    Difference *difference = memory_allocate(1, sizeof *difference);
    difference->removed = triple_set_new(config);
    difference->added = triple_set_new(config);
    difference->old_spellings = triple_set_new(config);
    difference->new_spellings = triple_set_new(config);
    difference->leaving = difference->removed;
    difference->coming = difference->added;
    if (!compare(difference, before, after, error)) {
        difference_close(difference);
        return NULL;
    }
    return difference;
}

/* The pairs of subject and predicate that have a changed normalisable triple, as a bit for each
 * hash, so that memory is bounded. A pair that is taken for another is only stored again without
 * need. */
typedef struct {
    const StoreProfile *encoding;
    uint8_t *bits;
    uint64_t bit_count;
    bool has_marks;
    bool has_repeats;
    Arena arena;
} Pairs;

enum {
    BITS_PER_CHANGE = 4096,
    MOST_BITS = 1 << 27,
};

static bool find_bit(Pairs *pairs, const Triple *exact, uint64_t *bit)
{
    Triple stored = triple_to_stored(&pairs->arena, pairs->encoding, exact);
    *bit = (slice_hash(stored.subject.value) * 31 + slice_hash(stored.predicate.value)) %
           pairs->bit_count;
    return triple_is_normalisable(&stored);
}

static bool is_marked(const Pairs *pairs, uint64_t bit)
{
    return pairs->bits[bit / 8] >> (bit % 8) & 1;
}

static bool mark_pair(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Pairs *pairs = context;
    uint64_t bit;
    if (find_bit(pairs, triple, &bit)) {
        pairs->has_repeats |= is_marked(pairs, bit);
        pairs->bits[bit / 8] |= (uint8_t)(1 << bit % 8);
        pairs->has_marks = true;
    }
    arena_reset(&pairs->arena);
    return true;
}

/* Adds the unchanged normalisable triples of the marked pairs to `siblings`. */
static bool gather_siblings(const Difference *difference, Pairs *pairs, TripleSet *before,
                            TripleSet *siblings, Error *error)
{
    Cursor old;
    Cursor removed;
    Cursor respelled;
    TRY(cursor_start(&old, before, error) && cursor_start(&removed, difference->removed, error) &&
        cursor_start(&respelled, difference->old_spellings, error));
    while (old.has_line) {
        Triple triple = {0};
        uint64_t bit;
        TRY(line_parse(&pairs->arena, old.line, &triple, error));
        if (find_bit(pairs, &triple, &bit) && is_marked(pairs, bit)) {
            bool is_removed;
            bool is_respelled;
            TRY(cursor_seek(&removed, old.key, &is_removed, error) &&
                cursor_seek(&respelled, old.key, &is_respelled, error));
            TRY(is_removed || is_respelled || triple_set_add_line(siblings, old.line, error));
        }
        arena_reset(&pairs->arena);
        TRY(cursor_advance(&old, error));
    }
    return true;
}

static bool widen(Difference *difference, const Config *config, TripleSet *siblings, Error *error)
{
    difference->leaving = triple_set_new(config);
    difference->coming = triple_set_new(config);
    return triple_set_add_all(difference->leaving, difference->removed, error) &&
           triple_set_add_all(difference->leaving, difference->old_spellings, error) &&
           triple_set_add_all(difference->leaving, siblings, error) &&
           triple_set_add_all(difference->coming, difference->added, error) &&
           triple_set_add_all(difference->coming, difference->new_spellings, error) &&
           triple_set_add_all(difference->coming, siblings, error);
}

bool difference_plan(Difference *difference, const Config *config, const StoreProfile *encoding,
                     TripleSet *before, Error *error)
{
    uint64_t respellings = triple_set_count(difference->old_spellings);
    uint64_t wanted = BITS_PER_CHANGE * (triple_set_count(difference->removed) +
                                         triple_set_count(difference->added) + respellings + 1);
    Pairs pairs = {encoding, .bit_count = (wanted < MOST_BITS ? wanted : MOST_BITS) - 1};
    pairs.bits = memory_allocate(pairs.bit_count / 8 + 1, 1);
    TripleSet *siblings = triple_set_new(config);
    TripleSink mark = {mark_pair, &pairs};
    bool ok = triple_set_each(difference->removed, mark, error) &&
              triple_set_each(difference->added, mark, error) &&
              triple_set_each(difference->old_spellings, mark, error) &&
              (!pairs.has_marks || gather_siblings(difference, &pairs, before, siblings, error));
    if (ok && (pairs.has_repeats || respellings || triple_set_count(siblings))) {
        ok = widen(difference, config, siblings, error);
    }
    triple_set_free(siblings);
    free(pairs.bits);
    arena_free(&pairs.arena);
    return ok;
}

uint64_t difference_additions(const Difference *difference)
{
    return triple_set_count(difference->added);
}

uint64_t difference_deletions(const Difference *difference)
{
    return triple_set_count(difference->removed);
}

Rows *difference_added(const Difference *difference)
{
    return triple_set_rows(difference->added, false, difference->has_graphs);
}

Rows *difference_removed(const Difference *difference)
{
    return triple_set_rows(difference->removed, false, difference->has_graphs);
}

void difference_close(Difference *difference)
{
    if (difference) {
        if (difference_may_overlap(difference)) {
            triple_set_free(difference->leaving);
            triple_set_free(difference->coming);
        }
        triple_set_free(difference->removed);
        triple_set_free(difference->added);
        triple_set_free(difference->old_spellings);
        triple_set_free(difference->new_spellings);
        free(difference);
    }
}
