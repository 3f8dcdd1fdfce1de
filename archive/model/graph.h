/* A set of triples in memory, found by subject. */
#pragma once

#include "archive/read/history.h"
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

/* Adds what exact_triples_about() gives. A NULL version is an empty one. */
bool graph_fetch(Graph *graph, const History *history, const Version *version, const Triples *keys,
                 Error *error);

/* Adds each triple of the version that holds a blank node, which takes reading all of it. */
bool graph_scan_blank_nodes(Graph *graph, const History *history, const Version *version,
                            Error *error);

/* Adds all that the version says about the graph's blank nodes, and about those that leads to. */
bool graph_fetch_blank_nodes(Graph *graph, const History *history, const Version *version,
                             Error *error);
