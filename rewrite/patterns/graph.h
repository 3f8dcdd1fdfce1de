/* GRAPH and SERVICE: patterns on what lies outside the archive. GRAPH on a version's own named
 * graphs is in version_graph.h. */
#pragma once

#include "rewrite/match/view.h"

Subplan *plan_graph(const Context *context, const Pattern *pattern);
Subplan *plan_service(const Context *context, const Pattern *pattern);

/* What an IRI in FROM or GRAPH stands for: a version, the dictionary or a graph of the store. */
const View *view_of_named_graph(Planner *planner, Slice iri, Span span);
