/* One resource through a dataset's versions. Its description is the triples of which it is the
 * subject, with those of the blank nodes that they lead to. */
#pragma once

#include "present/labels.h"

#include <jansson.h>

typedef struct {
    const Version *version;
    Delta delta;
    Triples state; /* The whole description from this version on; empty once it is deleted. */
} Event;

typedef struct {
    Slice iri;
    LIST(Event) events; /* Oldest first; only the versions that changed the description. */
} Timeline;

/* Follows `head` and its first parents. Fails with ERROR_NOT_FOUND if none describes `iri`. */
bool timeline_read(const History *history, Slice iri, const Version *head, Timeline *timeline,
                   Error *error);

/* The same for a diachronic resource that the dataset defines under `name`. */
bool timeline_read_defined(const History *history, Slice name, const Version *head,
                           Timeline *timeline, Error *error);

/* Adds an event if `state` is not what the last event left. */
void timeline_advance(Arena *arena, Timeline *timeline, const Version *version, const Graph *state);

/* The labels of the IRIs that it mentions, as its last few events have them. */
bool timeline_labels(const History *history, const Timeline *timeline, Labels *labels,
                     Error *error);

/* {dataset, iri, history: [{version, date, author, message, added, removed, state}], labels} */
json_t *timeline_json(const History *history, const Timeline *timeline, Error *error);
