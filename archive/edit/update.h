/* SPARQL Update on a dataset: one request is one commit, all or nothing. */
#pragma once

#include "archive/commit/commit.h"

/* All but `text` may be empty. */
typedef struct {
    Slice text;
    Slice base;                /* For relative IRIs. */
    Slices using_graphs;       /* The protocol's using-graph-uri, */
    Slices using_named_graphs; /* and using-named-graph-uri. */
} UpdateRequest;

/* The graph store is the head of the branch in `options`, and each operation sees the earlier ones.
 * An update that changes nothing makes no version. One that does not parse, or names a graph in a
 * dataset of one graph, is ERROR_QUERY with its span. The protocol's graphs are ERROR_INPUT in such
 * a dataset, and beside USING or WITH. */
bool update_commit_request(Writer *writer, Task *task, const UpdateRequest *request,
                           const CommitOptions *options, CommitResult *result, Error *error);
