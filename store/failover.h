/* Which of a store and its replicas gets each try of one query. Private to store/. */
#pragma once

#include "store/http/endpoint.h"

typedef struct {
    Store *store;
    uint64_t eligible; /* Bit n is the store's nth endpoint. */
    uint64_t untried;
    size_t first;
    uint64_t retries; /* So far, after all were tried once. */
    uint64_t most_retries;
    Endpoint *endpoint; /* The current choice. */
} Route;

/* Makes the first choice, among those that did not fail lately if there are any. */
Route route_new(Store *store, const StoreQuery *query);

/* Whether there is an endpoint that was not tried yet. */
bool route_has_alternative(const Route *route);

/* Notes that the current choice failed and makes the next, after a pause if it was tried before.
 * False, leaving `error` as it is unless the task ended, when no try is left. */
bool route_fail_over(Route *route, Task *task, Error *error);

void route_note_success(Route *route);
