#include "archive/read/change_path.h"

#include "archive/model/replay.h"
#include "archive/model/side_record.h"
#include "store/sparql.h"

enum {
    LEGS_PER_QUERY = 16,
    /* Opening a change set costs about as much as reading this many triples. */
    TRIPLES_PER_LEG = 40,
};

/* The way from one version up to the common ancestor, and from there down to the other. */
typedef struct {
    Versions up;
    Versions down; /* Last leg first. */
    uint64_t changes;
    bool exists;
} Route;

static Route route_find(Arena *arena, const Version *from, const Version *to)
{
    Route route = {0};
    while (from && to && from != to) {
        bool goes_up = from->position > to->position;
        const Version **later = goes_up ? &from : &to;
        const ChangeSet *changes = (*later)->change_set;
        if (!changes) {
            return route;
        }
        LIST_PUSH(arena, goes_up ? &route.up : &route.down, *later);
        route.changes += changes->additions + changes->deletions;
        *later = (*later)->parent;
    }
    route.exists = from == to;
    return route;
}

static size_t route_legs(const Route *route)
{
    return route->up.count + route->down.count;
}

static const Version *route_leg(const Route *route, size_t leg)
{
    return leg < route->up.count ? route->up.items[leg]
                                 : route->down.items[route_legs(route) - 1 - leg];
}

uint64_t route_length(const Version *from, const Version *to)
{
    Arena arena = {0};
    Route route = route_find(&arena, from, to);
    arena_free(&arena);
    return route.exists ? route.changes : UINT64_MAX;
}

bool change_set_is_exact(const Dataset *dataset, const Version *version)
{
    return version->parent && version->change_set && version->change_set->added.length &&
           version->change_set->removed.length && !version_is_foreign(dataset, version) &&
           !version_is_foreign(dataset, version->parent);
}

typedef struct {
    Replay *replay;
    uint64_t event; /* Twice the leg, plus one for an addition. */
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

static Buffer write_legs(Arena *arena, Slice dataset_iri, const Route *route, size_t first)
{
    Buffer query = sparql_new();
    const char *joint = "SELECT ?s ?p ?o ?event {\n";
    for (size_t leg = first; leg < route_legs(route) && leg < first + LEGS_PER_QUERY; leg++) {
        const ChangeSet *changes = route_leg(route, leg)->change_set;
        for (size_t i = 0; i < 4; i++, joint = "UNION ") {
            bool is_addition = i % 2;
            bool is_undone = leg < route->up.count;
            Slice graph = is_addition != is_undone ? changes->added : changes->removed;
            sparql_append(&query, "~{ GRAPH $ { ?s ?p ?o } ", slice_of(joint),
                          i < 2 ? graph : side_graph(arena, dataset_iri, graph));
            buffer_format(&query, "BIND(%zu AS ?event) }\n", 2 * leg + is_addition);
        }
    }
    buffer_append_char(&query, '}');
    return query;
}

static Difference *replay_route(const Reader *reader, const Route *route, Error *error)
{
    Events events = {.replay = replay_new(reader->config)};
    Lines *before = lines_new(reader->config);
    Lines *after = lines_new(reader->config);
    bool ok = true;
    for (size_t first = 0; ok && first < route_legs(route); first += LEGS_PER_QUERY) {
        Buffer query = write_legs(&events.arena, reader->dataset->iri, route, first);
        ok = sparql_select(reader->store, reader->task, &query, 4, take_row, &events, error);
    }
    Difference *difference = ok && replay_finish(events.replay, before, after, error)
                                 ? difference_between(reader->config, before, after, error)
                                 : NULL;
    lines_free(before);
    lines_free(after);
    replay_free(events.replay);
    arena_free(&events.arena);
    return difference;
}

bool route_check(const Difference *difference, const Version *from, const Version *to, Error *error)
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

Difference *route_follow(const Reader *reader, const Version *from, const Version *to, Error *error)
{
    Arena arena = {0};
    Route route = route_find(&arena, from, to);
    Difference *difference = replay_route(reader, &route, error);
    arena_free(&arena);
    return difference;
}

static bool is_worth_following(const Reader *reader, const Version *from, const Version *to)
{
    TRY(from && to && from->digest.length && to->digest.length);
    Arena arena = {0};
    Route route = route_find(&arena, from, to);
    size_t legs = route_legs(&route);
    bool is_worth = route.exists && (legs <= 1 || route.changes + legs * TRIPLES_PER_LEG <=
                                                      from->triples + to->triples);
    for (size_t leg = 0; is_worth && leg < legs; leg++) {
        is_worth = change_set_is_exact(reader->dataset, route_leg(&route, leg));
    }
    arena_free(&arena);
    return is_worth;
}

Difference *route_compare(const Reader *reader, const Version *from, const Version *to,
                          Error *error)
{
    if (is_worth_following(reader, from, to)) {
        Difference *followed = route_follow(reader, from, to, error);
        if (followed && !route_check(followed, from, to, error)) {
            difference_close(followed);
            return NULL;
        }
        return followed;
    }
    Lines *before = reader_read(reader, from, error);
    Lines *after = before ? reader_read(reader, to, error) : NULL;
    Difference *difference =
        after ? difference_between(reader->config, before, after, error) : NULL;
    lines_free(before);
    lines_free(after);
    return difference;
}
