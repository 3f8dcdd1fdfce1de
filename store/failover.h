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
} Failover;

/* Makes the first choice, among those that did not fail lately if there are any. */
Failover failover_new(Store *store, const StoreQuery *query);

/* Whether there is an endpoint that was not tried yet. */
bool failover_has_alternative(const Failover *failover);

/* Notes that the current choice failed and makes the next, after a pause if it was tried before.
 * False, leaving `error` as it is unless the task ended, when no try is left. */
bool failover_advance(Failover *failover, Task *task, Error *error);

void failover_note_success(Failover *failover);
