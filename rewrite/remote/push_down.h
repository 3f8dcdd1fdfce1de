/* Pushing operators down into remote queries.
 *
 * Each function returns NULL if one store cannot answer the result, or cannot be trusted to;
 * algebra/ then makes a node for executor/. Tables go into the remote query that they meet. */
#pragma once

#include "rewrite/remote/remote_query.h"

Subplan *remote_join(const Context *context, const Subplan *left, const Subplan *right);
Subplan *remote_left_join(const Context *context, const Subplan *left, const Subplan *right,
                          const Expressions *conditions);
Subplan *remote_minus(const Context *context, const Subplan *left, const Subplan *right);
Subplan *remote_union(const Context *context, const Subplans *branches);
Subplan *remote_filter(const Context *context, const Subplan *subplan, Expression *condition);
Subplan *remote_extend(const Context *context, const Subplan *subplan, Slice variable,
                       Expression *value);
