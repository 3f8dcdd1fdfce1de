/* Plain SPARQL, which goes to the default store as it is. */
#pragma once

#include "rewrite/options.h"

/* Whether the query, or the protocol beside it, names as a graph the dictionary's alias or what may
 * be a version. The query is NULL if the text did not parse; its tokens are then searched. */
bool names_virtual_graph(Arena *arena, Slice text, const Query *query,
                         const RewriteOptions *options);

Plan *plan_pass_through(Arena *arena, Slice text, Shape shape, const RewriteOptions *options);
