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
    Event event = {version, subtract(arena, &state->triples, &before),
                   subtract(arena, &before.triples, state), state->triples};
    if (event.added.count || event.removed.count) {
        LIST_PUSH(arena, &timeline->events, event);
    }
    arena_free(&scratch);
}

bool timeline_read(const Reading *reading, Slice iri, const Version *head, Timeline *timeline,
                   Error *error)
{
    const Versions *versions = &reading->dataset->versions;
    bool *on_line = ARENA_ARRAY(reading->arena, bool, versions->count);
    on_line[head->position] = true;
    for (const Version *version = head->parent; version; version = version->parent) {
        on_line[version->position] = true;
    }
    const Graph **states = lineage_read(reading, iri, on_line, error);
    TRY(states);
    *timeline = (Timeline){.iri = iri};
    const Graph *last = NULL;
    for (size_t i = 0; i < versions->count; i++) {
        if (on_line[i] && states[i] != last) {
            timeline_advance(reading->arena, timeline, versions->items[i], states[i]);
            last = states[i];
        }
    }
    return timeline->events.count ||
           FAIL(error, ERROR_NOT_FOUND,
                "no version of \"%.*s\" up to \"%.*s\" says anything about <%.*s>",
                SLICE_ARGS(reading->dataset->name), SLICE_ARGS(head->label), SLICE_ARGS(iri));
}

bool timeline_wording(const Reading *reading, const Timeline *timeline, Wording *wording,
                      Error *error)
{
    enum {
        MOST_VERSIONS_ASKED = 3
    };
    *wording = wording_new(reading);
    for (size_t i = 0; i < timeline->events.count; i++) {
        wording_want(wording, &timeline->events.items[i].added);
    }
    for (size_t i = 1; i <= timeline->events.count && i <= MOST_VERSIONS_ASKED; i++) {
        const Version *version = timeline->events.items[timeline->events.count - i].version;
        TRY(wording_load(wording, reading, version, error));
    }
    return true;
}

json_t *timeline_json(const Reading *reading, const Timeline *timeline, Error *error)
{
    Wording wording;
    if (!timeline_wording(reading, timeline, &wording, error)) {
        return NULL;
    }
    json_t *history = json_array();
    for (size_t i = 0; i < timeline->events.count; i++) {
        const Event *event = &timeline->events.items[i];
        json_t *object = version_json(event->version);
        json_object_set_new(object, "added", triples_json(&event->added));
        json_object_set_new(object, "removed", triples_json(&event->removed));
        json_object_set_new(object, "state", triples_json(&event->state));
        json_array_append_new(history, object);
    }
    return json_pack("{so so so so}", "dataset", slice_json(reading->dataset->name), "iri",
                     slice_json(timeline->iri), "history", history, "labels",
                     labels_json(&wording));
}
