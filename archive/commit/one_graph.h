/* Versions that replace, extend or remove one graph of a dataset with named graphs.
 *
 * The other graphs are not written. Nor are they read, unless this one shares a blank node with
 * them or is named by one: the names of its blank nodes then follow from all graphs. */
#pragma once

#include "archive/commit/commit.h"
#include "rdf/files/file.h"

typedef struct {
    const Version *head; /* The parent; NULL for a dataset that is yet to be made. */
    Term graph;          /* TERM_NONE for the default graph. */
    bool keeps_old;      /* The triples are added to the graph; otherwise they replace it. */
    FileReport *report;  /* Gets a warning if the graph loses nodes that it shared. */
} GraphWrite;

/* The version in which the graph has `triples`, whose blank nodes are new whatever their labels.
 * The caller frees `content`, also if this fails. */
bool one_graph_content(Writer *writer, const GraphWrite *write, TripleSet *triples,
                       Content *content, Error *error);

/* Commits that version with the triples of files, each of which must hold one graph, of any name.
 * Replacing a graph with no files removes it. A dataset that this makes has named graphs. */
bool one_graph_commit(Writer *writer, const GraphWrite *write, const FileSource *sources,
                      size_t count, const FileOptions *reading, const CommitOptions *options,
                      CommitResult *result, Error *error);
