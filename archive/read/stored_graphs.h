/* Exact triples from the graphs that we wrote. */
#pragma once

#include "catalog/dataset.h"
#include "rdf/sink.h"
#include "store/store.h"

/* Gives `sink` the exact triple that a row of a subject, a predicate and an object stands for in
 * one of our graphs, unless a side record does. It is put in the dataset's graph `name`. */
bool row_take_exact(Arena *arena, const Term *row, const Term *name, TripleSink sink, Error *error);

/* A graph of plain triples or of side records. */
typedef struct {
    Slice iri;
    const Term *name; /* Of the dataset's graph whose triples it holds. */
    TripleSink sink;
} StoredGraph;

typedef LIST(StoredGraph) StoredGraphs;

/* Adds a graph of plain triples, and with `has_side_records` that of its side records. */
void stored_graphs_add(Arena *arena, StoredGraphs *graphs, Slice dataset_iri, StoredGraph graph,
                       bool has_side_records);

/* Gives each one's exact triples to its sink, with many graphs to a request. */
bool stored_graphs_read(Store *store, Task *task, const StoredGraphs *graphs, Error *error);
