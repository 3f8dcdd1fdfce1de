#include "archive/exact.h"

#include "archive/storage/route.h"
#include "base/map.h"
#include "rdf/ntriples.h"

Rows *exact_triples(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    Error *error)
{
    Reader reader = reader_new(runtime, task, dataset);
    Lines *lines = reader_read(&reader, version, error);
    return lines ? lines_rows(lines, true) : NULL;
}

/* Passes on the triples that one of the keys matches. */
typedef struct {
    Map keys;
    Buffer text;
    Lines *matches;
} Sieve;

static Slice spell_key(Buffer *text, const Term *subject, const Term *predicate)
{
    buffer_clear(text);
    ntriples_write_term(text, subject);
    if (predicate && predicate->kind != TERM_NONE) {
        ntriples_write_term(text, predicate);
    }
    return buffer_slice(text);
}

static bool sift(void *context, const Triple *triple, Error *error)
{
    Sieve *sieve = context;
    bool is_wanted =
        map_contains(&sieve->keys, spell_key(&sieve->text, &triple->subject, NULL)) ||
        map_contains(&sieve->keys, spell_key(&sieve->text, &triple->subject, &triple->predicate));
    return !is_wanted || lines_add_triple(sieve->matches, triple, error);
}

Rows *exact_triples_about(Runtime *runtime, Task *task, const Dataset *dataset,
                          const Version *version, const Triples *keys, Error *error)
{
    Reader reader = reader_new(runtime, task, dataset);
    Arena arena = {0};
    Sieve sieve = {.text = buffer_new(LONGEST_LINE), .matches = lines_new(reader.config)};
    Triples probes = {0};
    for (size_t i = 0; i < keys->count; i++) {
        const Triple *key = &keys->items[i];
        Slice text = spell_key(&sieve.text, &key->subject, &key->predicate);
        map_put(&arena, &sieve.keys, arena_copy(&arena, text), key);
        LIST_PUSH(&arena, &probes, (Triple){key->subject, key->predicate, {0}});
    }
    Lines *found = reader_look_up(&reader, version, &probes, error);
    bool ok = found && lines_each(found, (TripleSink){sift, &sieve}, error);
    lines_free(found);
    buffer_free(&sieve.text);
    arena_free(&arena);
    if (!ok) {
        lines_free(sieve.matches);
        return NULL;
    }
    return lines_rows(sieve.matches, true);
}

Difference *difference_open(Runtime *runtime, Task *task, const Dataset *dataset,
                            const Version *from, const Version *to, Error *error)
{
    Reader reader = reader_new(runtime, task, dataset);
    return route_compare(&reader, from, to, error);
}
