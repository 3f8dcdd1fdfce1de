/* Versions that are RDF datasets: a default graph and named graphs.
 *
 * Such a version maps each graph's name to a state of that graph, and shares with its parent the
 * states of the graphs that it did not change. A state is to one graph what a version of a dataset
 * with one graph is: it has parts, flags, a count and a digest of its triples, and a change set
 * with the added and removed graphs. So all that reads or stores a plain version serves a state
 * too. Its `parent` is the graph's state in the parent version, or NULL if that lacks the graph;
 * its `position` counts the states of the same graph; its `label` is that of the version that made
 * it.
 *
 * A graph's name is a term as users see it: an IRI, a blank node, or TERM_NONE for the default
 * graph. No graph is empty: a state without triples only says that its graph is gone.
 *
 * Each function also takes the version of a dataset with one graph, which is its own only state. */
#pragma once

#include "catalog/dataset.h"

/* The state of one graph, or NULL if it has no triples in this version. `version` may be NULL. */
const GraphState *version_graph(const Version *version, const Term *name);
const GraphState *version_default_graph(const Version *version);

/* Those of all its graphs: the default graph, then by name. `version` may be NULL. */
GraphStates version_graphs(Arena *arena, const Version *version);

/* Those of its named graphs that have several parts; and the one whose only part is `part`, or
 * NULL. Neither walks over all graphs. */
GraphStates version_packed_graphs(Arena *arena, const Version *version);
const GraphState *version_graph_with_part(const Version *version, Slice part);

/* Those that it made, also for graphs that it removed. */
GraphStates version_new_states(Arena *arena, const Version *version);

/* Every state that a graph has had on any branch, by position. `dataset` may be NULL. */
GraphStates dataset_graph_states(Arena *arena, const Dataset *dataset, const Term *name);

/* The state with this IRI, or NULL. It searches them all. */
const GraphState *dataset_find_state(const Dataset *dataset, Slice iri);

/* For a version that is being made or read, once its parent is set: gives it the parent's graphs;
 * and then a new state, whose `graph` and `triples` are set. The map takes little of `arena`. */
void version_inherit_graphs(Version *version);
void version_add_state(Arena *arena, Version *version, const GraphState *state);

/* For the catalog: makes `state` the last of its graph, and sets its position. */
void dataset_add_state(Arena *arena, Dataset *dataset, const Version *version, GraphState *state);
