/* Filling a Graph with exact triples of a version. Blank nodes are looked for in all its graphs,
 * unless the history is narrowed to one. */
#pragma once

#include "archive/model/graph.h"
#include "archive/read/history.h"

/* Adds what exact_triples_about() gives. A NULL version is an empty one. */
bool graph_fetch(Graph *graph, const History *history, const Version *version, const Triples *keys,
                 Error *error);

/* Adds each triple of the version that holds a blank node, which takes reading all of it. */
bool graph_scan_blank_nodes(Graph *graph, const History *history, const Version *version,
                            Error *error);

/* Adds all that the version says about the graph's blank nodes, and about those that leads to. */
bool graph_fetch_blank_nodes(Graph *graph, const History *history, const Version *version,
                             Error *error);
