/* Which graphs of a store the archive needs: the dictionary, the record of builds, and the graphs
 * of every dataset, adopted ones included.
 *
 * Graphs that a writer makes are told by the form of their names, not by a list. So the answer also
 * holds for a commit that is under way, even the first of a dataset. */
#pragma once

#include "base/set.h"
#include "catalog/catalog.h"

/* The graphs of archive/build/ledger.h, after `iri_prefix`. No dataset's IRI ends so, as a colon in
 * a name is percent-encoded. */
#define TARGET_LEDGER "ns:build"
#define ARCHIVE_LEDGER "ns:builds"

typedef struct {
    Slice iri_prefix;
    Slices datasets;       /* The IRI of each, with a "/". */
    Slices other_datasets; /* Those of them whose graphs do not have names of the usual form. */
    Set other_graphs;      /* What neither that form nor `other_datasets` covers. */
} OwnGraphs;

/* The result lives in `arena`, and points into `catalog`. */
OwnGraphs own_graphs_find(Arena *arena, const Catalog *catalog, size_t backend);

/* Also true of a name under a dataset's that is no stored graph, such as a version's. */
bool own_graphs_contain(const OwnGraphs *own, Slice graph);

/* Appends a SPARQL expression, in brackets, that is true if ?`variable` is one of the graphs. */
void own_graphs_write_test(Buffer *out, const OwnGraphs *own, Slice variable);
