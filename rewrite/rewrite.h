/* A query and a catalog to a plan. Nothing here reads or writes anything. */
#pragma once

#include "rewrite/options.h"
#include "rewrite/plan.h"

/* The plan lives in `arena`, and may point into `text` and the catalog. An unknown dataset or
 * version is ERROR_NOT_FOUND, on which a caller with a cached catalog should try a fresh one. */
Plan *rewrite_text(Arena *arena, Slice text, const RewriteOptions *options, Error *error);

/* The same for a tree, which it takes apart. The plan is never a pass-through. */
Plan *rewrite_query(Arena *arena, Query *query, const RewriteOptions *options, Error *error);
