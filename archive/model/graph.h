/* A set of triples in memory, found by subject. */
#pragma once

#include "archive/model/triple.h"
#include "base/map.h"

/* Start with `Graph graph = {.arena = arena};`. The terms' bytes are not copied. */
typedef struct {
    Arena *arena;
    Triples triples; /* In the order that they were added. */
    Map members;
    Map by_subject;
} Graph;

/* Returns whether the triple is new. */
bool graph_add(Graph *graph, const Triple *triple);
void graph_add_all(Graph *graph, const Triples *triples);
bool graph_contains(const Graph *graph, const Triple *triple);

/* The triples with this subject; never NULL. */
const Triples *graph_about(const Graph *graph, const Term *subject);

/* The first object of a subject and predicate, or NULL. */
const Term *graph_object(const Graph *graph, const Term *subject, Slice predicate);
