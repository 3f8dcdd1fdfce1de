/* One writer for each dataset, through lease tokens in the dictionary.
 *
 * SPARQL has no compare-and-set that every store makes atomic. So a writer adds its token, then
 * reads all lease tokens, and holds the lease only if it is alone. A thread renews the token.
 * Whoever finds it expired deletes it, and from then on the holder's guard matches nothing. */
#pragma once

#include "store/store.h"

typedef struct Lease Lease;

/* The slices must outlive the lease. */
typedef struct {
    const Config *config;
    Store *store;
    Slice dictionary;
    Slice dataset_iri;
    Slice dataset_name;
} LeaseTarget;

Lease *lease_take(const LeaseTarget *target, Task *task, Error *error);

/* Takes NULL. If the store does not answer, the lease is left to expire. */
void lease_release(Lease *lease);

Slice lease_token(const Lease *lease);
Slice lease_guard(const Lease *lease);

/* Sends guarded operations, and frees them. Succeeds only if the store shows that it ran them, and
 * that the lease held until the last; ERROR_CONFLICT if it did not. */
bool lease_send_update(Lease *lease, Task *task, Buffer *update, Error *error);

/* These fail with ERROR_CONFLICT if the lease was lost. The first asks the store; the second does
 * only if the lease has gone unrenewed for long enough to expire. */
bool lease_confirm(Lease *lease, Task *task, Error *error);
bool lease_check(Lease *lease, Task *task, Error *error);
