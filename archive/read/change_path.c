#include "archive/read/change_path.h"

#include "archive/model/replay.h"
#include "archive/read/stored_graphs.h"
#include "catalog/graph_state.h"

enum {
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
    if (version->has_named_graphs) {
        return version->change_set != NULL;
    }
    return version->parent && version->change_set && version->change_set->added.length &&
           version->change_set->removed.length && !version_is_foreign(dataset, version) &&
           !version_is_foreign(dataset, version->parent);
}

/* What the triples of one added or removed graph do on the way. */
typedef struct {
    Replay *replay;
    uint64_t step;
    bool is_addition;
} PathEvent;

static bool take_event(void *context, const Triple *triple, Error *error)
{
    const PathEvent *event = context;
    return replay_add(event->replay, event->step, event->is_addition, triple, error);
}

static StoredGraphs list_change_graphs(Arena *arena, Slice dataset_iri, const ChangePath *path,
                                       Replay *replay)
{
    static const Term no_graph = {0};
    StoredGraphs graphs = {0};
    for (size_t step = 0; step < change_path_steps(path); step++) {
        const Version *version = change_path_step(path, step);
        GraphStates states = version_new_states(arena, version);
        bool is_undone = step < path->up.count;
        for (size_t i = 0; i < 2 * states.count; i++) {
            const GraphState *state = states.items[i / 2];
            PathEvent *event = ARENA_NEW(arena, PathEvent);
            *event = (PathEvent){replay, step, i % 2};
            StoredGraph graph = {
                event->is_addition != is_undone ? state->change_set->added
                                                : state->change_set->removed,
                version->has_named_graphs ? &state->graph : &no_graph,
                {take_event, event},
            };
            stored_graphs_add(arena, &graphs, dataset_iri, graph, true);
        }
    }
    return graphs;
}

static Difference *replay_path(const VersionReader *reader, const ChangePath *path, Error *error)
{
    Arena arena = {0};
    Replay *replay = replay_new(reader->config);
    TripleSet *before = triple_set_new(reader->config);
    TripleSet *after = triple_set_new(reader->config);
    StoredGraphs graphs = list_change_graphs(&arena, reader->dataset->iri, path, replay);
    bool ok = stored_graphs_read(reader->store, reader->task, &graphs, error);
    Difference *difference = ok && replay_finish(replay, before, after, error)
                                 ? difference_between(reader->config, before, after, error)
                                 : NULL;
    triple_set_free(before);
    triple_set_free(after);
    replay_free(replay);
    arena_free(&arena);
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
