#include "archive/read/exact.h"

#include "archive/read/change_path.h"
#include "archive/read/look_up.h"
#include "base/map.h"
#include "catalog/move_token.h"
#include "store/profiles/encoding.h"

Rows *exact_triples(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    Error *error)
{
    VersionReader reader = reader_new(runtime, task, dataset);
    TripleSet *lines = reader_read(&reader, version, error);
    return lines ? triple_set_rows(lines, true, version && version->has_named_graphs) : NULL;
}

/* Passes on the triples that one of the keys matches. */
typedef struct {
    const StoreProfile *profile;
    Map keys;
    TripleSet *matches;
    Arena scratch;
} KeyFilter;

/* Both sides are spelled here, so any encoding serves. */
static Slice spell_key(Arena *arena, const KeyFilter *filter, const Triple *key)
{
    Triple named = {.subject = key->subject, .predicate = key->predicate, .graph = key->graph};
    Triple stored = triple_to_stored(arena, filter->profile, &named);
    return triple_key(arena, &stored);
}

static bool sift(void *context, const Triple *triple, Error *error)
{
    KeyFilter *filter = context;
    arena_reset(&filter->scratch);
    for (size_t i = 0; i < 4; i++) {
        Triple key = {.subject = triple->subject,
                      .predicate = i % 2 ? (Term){0} : triple->predicate,
                      .graph = i / 2 ? ANY_GRAPH : triple->graph};
        if (map_contains(&filter->keys, spell_key(&filter->scratch, filter, &key))) {
            return triple_set_add(filter->matches, triple, error);
        }
    }
    return true;
}

/* A part of a version has no digest to show that a commit got in its way. */
static TripleSet *look_up_undisturbed(const VersionReader *reader, MoveToken *mark,
                                      const Version *version, const Triples *keys, Error *error)
{
    for (;;) {
        TripleSet *found = reader_look_up(reader, version, keys, error);
        bool has_moved = false;
        bool ok = found && move_token_renew(mark, &has_moved, error);
        if (ok && !has_moved) {
            return found;
        }
        triple_set_free(found);
        if (!ok) {
            return NULL;
        }
    }
}

Rows *exact_triples_about(Runtime *runtime, Task *task, const Dataset *dataset,
                          const Version *version, const Triples *keys, Error *error)
{
    VersionReader reader = reader_new(runtime, task, dataset);
    KeyFilter filter = {.profile = store_profile(reader.store, task, error)};
    if (!filter.profile) {
        return NULL;
    }
    Arena arena = {0};
    Triples probes = {0};
    for (size_t i = 0; i < keys->count; i++) {
        const Triple *key = &keys->items[i];
        if (key->subject.kind != TERM_LITERAL) {
            map_put(&arena, &filter.keys, spell_key(&arena, &filter, key), key);
            LIST_PUSH(&arena, &probes,
                      (Triple){.subject = key->subject,
                               .predicate = key->predicate,
                               .graph = key->graph});
        }
    }
    filter.matches = triple_set_new(reader.config);
    MoveToken mark = move_token_new(runtime, task, dataset, &arena);
    TripleSet *found = moves_can_show(dataset, filter.profile)
                           ? look_up_undisturbed(&reader, &mark, version, &probes, error)
                           : reader_look_up(&reader, version, &probes, error);
    bool ok = found && triple_set_each(found, (TripleSink){sift, &filter}, error);
    triple_set_free(found);
    arena_free(&filter.scratch);
    arena_free(&arena);
    if (!ok) {
        triple_set_free(filter.matches);
        return NULL;
    }
    return triple_set_rows(filter.matches, true, version->has_named_graphs);
}

Difference *difference_open(Runtime *runtime, Task *task, const Dataset *dataset,
                            const Version *from, const Version *to, Error *error)
{
    VersionReader reader = reader_new(runtime, task, dataset);
    Difference *difference = change_path_compare(&reader, from, to, error);
    if (difference) {
        difference->has_graphs = (from && from->has_named_graphs) || (to && to->has_named_graphs);
    }
    return difference;
}
