/* A whole SELECT, with its grouping, order and slice, as one remote query. */
#pragma once

#include "rewrite/remote/remote_query.h"

/* NULL if the store cannot answer it, or cannot be trusted to. */
Subplan *remote_select(const Context *context, const Subplan *where, const Query *query);
