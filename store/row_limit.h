/* The row-limit probe: whether a graph was cut, from a store that says so only of a SELECT. Private
 * to store/. */
#pragma once

#include "store/http/endpoint.h"

/* Fails unless the endpoint gives more than `triples` rows. It is asked, with a SELECT that is a
 * little longer, only if nothing as long was asked before. */
bool row_limit_check(Store *store, Endpoint *endpoint, Task *task, uint64_t triples, Error *error);
