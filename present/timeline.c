#include "present/timeline.h"

#include "archive/read/lineage.h"
#include "present/json.h"

static Triples subtract(Arena *arena, const Triples *triples, const Graph *graph)
{
    Triples rest = {0};
    for (size_t i = 0; i < triples->count; i++) {
        if (!graph_contains(graph, &triples->items[i])) {
            LIST_PUSH(arena, &rest, triples->items[i]);
        }
    }
    return rest;
}

void timeline_advance(Arena *arena, Timeline *timeline, const Version *version, const Graph *state)
{
    Arena scratch = {0};
    Graph before = {.arena = &scratch};
    if (timeline->events.count) {
        graph_add_all(&before, &timeline->events.items[timeline->events.count - 1].state);
    }
    Event event = {version,
                   {.removed = subtract(arena, &before.triples, state),
                    .added = subtract(arena, &state->triples, &before)},
                   state->triples};
    if (event.delta.added.count || event.delta.removed.count) {
        LIST_PUSH(arena, &timeline->events, event);
    }
    arena_free(&scratch);
}

bool timeline_read(const History *history, Slice iri, const Version *head, Timeline *timeline,
                   Error *error)
{
    const Versions *versions = &history->dataset->versions;
    bool *on_line = ARENA_ARRAY(history->arena, bool, versions->count);
    on_line[head->position] = true;
    for (const Version *version = head->parent; version; version = version->parent) {
        on_line[version->position] = true;
    }
    const Graph **states = lineage_read(history, iri, on_line, error);
    TRY(states);
    *timeline = (Timeline){.iri = iri};
    const Graph *last = NULL;
    for (size_t i = 0; i < versions->count; i++) {
        if (on_line[i] && states[i] != last) {
            timeline_advance(history->arena, timeline, versions->items[i], states[i]);
            last = states[i];
        }
    }
    return timeline->events.count ||
           FAIL(error, ERROR_NOT_FOUND,
                "no version of \"%.*s\" up to \"%.*s\" says anything about <%.*s>%s",
                SLICE_ARGS(history->dataset->name), SLICE_ARGS(head->label), SLICE_ARGS(iri),
                history->graph ? " in that graph" : "");
}

bool timeline_labels(const History *history, const Timeline *timeline, Labels *labels, Error *error)
{
    enum {
        MOST_VERSIONS_SEARCHED = 3
    };
    *labels = labels_new(history);
    for (size_t i = 0; i < timeline->events.count; i++) {
        labels_want(labels, &timeline->events.items[i].delta.added);
    }
    for (size_t i = 1; i <= timeline->events.count && i <= MOST_VERSIONS_SEARCHED; i++) {
        const Version *version = timeline->events.items[timeline->events.count - i].version;
        TRY(labels_load(labels, history, version, error));
    }
    return true;
}

json_t *timeline_json(const History *history, const Timeline *timeline, Error *error)
{
    Labels labels;
    if (!timeline_labels(history, timeline, &labels, error)) {
        return NULL;
    }
    json_t *changes = json_array();
    for (size_t i = 0; i < timeline->events.count; i++) {
        const Event *event = &timeline->events.items[i];
        json_t *object = version_json(event->version);
        json_object_update_new(object, delta_json(&event->delta));
        json_object_set_new(object, "state", triples_json(&event->state));
        json_array_append_new(changes, object);
    }
    return json_pack("{so so so so}", "dataset", slice_json(history->dataset->name), "iri",
                     slice_json(timeline->iri), "history", changes, "labels", labels_json(&labels));
}
