/* SPARQL Update on a dataset: one request is one commit, all or nothing. */
#pragma once

#include "archive/commit/commit.h"

/* The default graph is the head of the branch in `options`, and each operation sees the earlier
 * ones. An update that changes nothing makes no version. One that does not parse, or names another
 * graph, is ERROR_QUERY with its span. `base`, for relative IRIs, may be empty. */
bool update_commit(Writer *writer, Task *task, Slice text, Slice base, const CommitOptions *options,
                   CommitResult *result, Error *error);
