/* A query or an update as the SPARQL 1.1 Protocol sends it. Private to store/. */
#pragma once

#include "store/http/transfer.h"

typedef enum {
    PROTOCOL_QUERY,
    PROTOCOL_UPDATE,
} StoreOperation;

/* Fills in the URL, content type and body of `request`, which may point into `arena` and `query`.
 */
void protocol_encode(Arena *arena, const StoreProfile *profile, StoreOperation operation,
                     Slice address, const StoreQuery *query, StoreRequest *request);

/* The address with one more parameter; an empty value leaves out the "=". */
Slice protocol_add_parameter(Arena *arena, Slice address, const char *name, Slice value);
