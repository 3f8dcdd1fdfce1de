/* Registering a graph that the store already holds as a version, without copying or altering it. */
#pragma once

#include "archive/commit/commit.h"

/* Fails unless the graph holds triples and is not one of the archive's own. */
bool adopt_check(Writer *writer, Slice graph, Error *error);

/* The dataset must have the snapshot layout. The graph is read once, for its digest and its change
 * set, and must not change afterwards: `verify` reports it if it does. */
bool adopt_graph(Writer *writer, Slice graph, const CommitOptions *options, CommitResult *result,
                 Error *error);
