#include "archive/read/change_path.h"

#include "archive/model/replay.h"
#include "archive/model/side_record.h"
#include "store/sparql.h"

enum {
    STEPS_PER_QUERY = 16,
    /* Opening a change set costs about as much as reading this many triples. */
    TRIPLES_PER_STEP = 40,
};

/* The way from one version up to the common ancestor, and from there down to the other. */
typedef struct {
    Versions up;
    Versions down; /* Last step first. */
    uint64_t changes;
    bool exists;
} ChangePath;

static ChangePath change_path_find(Arena *arena, const Version *from, const Version *to)
{
    ChangePath path = {0};
    while (from && to && from != to) {
        bool goes_up = from->position > to->position;
        const Version **later = goes_up ? &from : &to;
        const ChangeSet *changes = (*later)->change_set;
        if (!changes) {
            return path;
        }
        LIST_PUSH(arena, goes_up ? &path.up : &path.down, *later);
        path.changes += changes->additions + changes->deletions;
        *later = (*later)->parent;
    }
    path.exists = from == to;
    return path;
}

static size_t change_path_steps(const ChangePath *path)
{
    return path->up.count + path->down.count;
}

static const Version *change_path_step(const ChangePath *path, size_t step)
{
    return step < path->up.count ? path->up.items[step]
                                 : path->down.items[change_path_steps(path) - 1 - step];
}

uint64_t change_path_length(const Version *from, const Version *to)
{
    Arena arena = {0};
    ChangePath path = change_path_find(&arena, from, to);
    arena_free(&arena);
    return path.exists ? path.changes : UINT64_MAX;
}

bool change_set_is_exact(const Dataset *dataset, const Version *version)
{
    return version->parent && version->change_set && version->change_set->added.length &&
           version->change_set->removed.length && !version_is_foreign(dataset, version) &&
           !version_is_foreign(dataset, version->parent);
}

typedef struct {
    Replay *replay;
    uint64_t event; /* Twice the step, plus one for an addition. */
    Arena arena;
} Events;

static bool take_event(void *context, const Triple *triple, Error *error)
{
    Events *events = context;
    return replay_add(events->replay, events->event / 2, events->event % 2, triple, error);
}

static bool take_row(void *context, const Term *row, Error *error)
{
    Events *events = context;
    if (!slice_to_unsigned(row[3].value, &events->event)) {
        return FAIL(error, ERROR_STORE, "the store left a variable unbound that BIND had bound");
    }
    return row_take_exact(&events->arena, row, (TripleSink){take_event, events}, error);
}

static Buffer write_steps(Arena *arena, Slice dataset_iri, const ChangePath *path, size_t first)
{
    Buffer query = sparql_new();
    const char *joint = "SELECT ?s ?p ?o ?event {\n";
    for (size_t step = first; step < change_path_steps(path) && step < first + STEPS_PER_QUERY;
         step++) {
        const ChangeSet *changes = change_path_step(path, step)->change_set;
        for (size_t i = 0; i < 4; i++, joint = "UNION ") {
            bool is_addition = i % 2;
            bool is_undone = step < path->up.count;
            Slice graph = is_addition != is_undone ? changes->added : changes->removed;
            sparql_append(&query, "~{ GRAPH $ { ?s ?p ?o } ", slice_of(joint),
                          i < 2 ? graph : side_graph(arena, dataset_iri, graph));
            buffer_format(&query, "BIND(%zu AS ?event) }\n", 2 * step + is_addition);
        }
    }
    buffer_append_char(&query, '}');
    return query;
}

static Difference *replay_path(const VersionReader *reader, const ChangePath *path, Error *error)
{
    Events events = {.replay = replay_new(reader->config)};
    TripleSet *before = triple_set_new(reader->config);
    TripleSet *after = triple_set_new(reader->config);
    bool ok = true;
    for (size_t first = 0; ok && first < change_path_steps(path); first += STEPS_PER_QUERY) {
        Buffer query = write_steps(&events.arena, reader->dataset->iri, path, first);
        ok = sparql_select(reader->store, reader->task, &query, 4, take_row, &events, error);
    }
    Difference *difference = ok && replay_finish(events.replay, before, after, error)
                                 ? difference_between(reader->config, before, after, error)
                                 : NULL;
    triple_set_free(before);
    triple_set_free(after);
    replay_free(events.replay);
    arena_free(&events.arena);
    return difference;
}

bool change_path_check(const Difference *difference, const Version *from, const Version *to,
                       Error *error)
{
    Digest found;
    Digest expected;
    bool are_known = digest_of_version(from, &found) && digest_of_version(to, &expected);
    TRY(digest_subtract(&found, difference->removed, error) &&
        digest_add(&found, difference->added, error));
    return (are_known && digest_equal(&found, &expected)) ||
           FAIL(error, ERROR_STORE,
                "the changes from version \"%.*s\" to \"%.*s\" do not match their digests",
                SLICE_ARGS(from->label), SLICE_ARGS(to->label));
}

Difference *change_path_follow(const VersionReader *reader, const Version *from, const Version *to,
                               Error *error)
{
    Arena arena = {0};
    ChangePath path = change_path_find(&arena, from, to);
    Difference *difference = replay_path(reader, &path, error);
    arena_free(&arena);
    return difference;
}

static bool is_worth_following(const VersionReader *reader, const Version *from, const Version *to)
{
    TRY(from && to && from->digest.length && to->digest.length);
    Arena arena = {0};
    ChangePath path = change_path_find(&arena, from, to);
    size_t steps = change_path_steps(&path);
    bool is_worth = path.exists && (steps <= 1 || path.changes + steps * TRIPLES_PER_STEP <=
                                                      from->triples + to->triples);
    for (size_t step = 0; is_worth && step < steps; step++) {
        is_worth = change_set_is_exact(reader->dataset, change_path_step(&path, step));
    }
    arena_free(&arena);
    return is_worth;
}

Difference *change_path_compare(const VersionReader *reader, const Version *from, const Version *to,
                                Error *error)
{
    if (is_worth_following(reader, from, to)) {
        Difference *followed = change_path_follow(reader, from, to, error);
        if (followed && !change_path_check(followed, from, to, error)) {
            difference_close(followed);
            return NULL;
        }
        return followed;
    }
    TripleSet *before = reader_read(reader, from, error);
    TripleSet *after = before ? reader_read(reader, to, error) : NULL;
    Difference *difference =
        after ? difference_between(reader->config, before, after, error) : NULL;
    triple_set_free(before);
    triple_set_free(after);
    return difference;
}
