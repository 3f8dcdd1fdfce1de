/* Plain SPARQL, which goes to the default store as it is. */
#pragma once

#include "rewrite/rewrite.h"

/* Whether a version or the dictionary's alias is named as a graph, in the query or beside it. The
 * query is NULL if the text did not parse, and then its tokens are searched. Fails for an IRI that
 * looks like a version's and is none. */
bool names_virtual_graph(Arena *arena, Slice text, const Query *query,
                         const RewriteOptions *options, bool *found, Error *error);

Plan *plan_pass_through(Arena *arena, Slice text, Shape shape, const RewriteOptions *options);
