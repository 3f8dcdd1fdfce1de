/* Plain SPARQL, which goes to the default store as it is. */
#pragma once

#include "executor/operators/execution.h"

/* See query_peek_json(). */
Slice pass_through_peek_json(Execution *execution);

/* Waits for the store's answer to begin, since only that tells the columns. */
Rows *pass_through_open(Execution *execution, Error *error);
