/* A query or an update for a store, and how it is to be sent. */
#pragma once

#include "rdf/rows.h"

/* A set of a store's replicas: bit n is the nth in its settings. */
typedef uint64_t ReplicaSet;

#define ALL_REPLICAS UINT64_MAX

typedef struct {
    Slice text;
    Shape shape;
    Slices default_graphs; /* The protocol's parameters. */
    Slices named_graphs;
    bool is_users_text;  /* If the store rejects it, that is ERROR_QUERY. */
    ReplicaSet replicas; /* Those that may answer if the store does not; see catalog_replicas(). */
    bool is_repeatable;  /* They have the same answer for certain, so they also share the load. */
    bool joins_in_order; /* Its patterns are written in the best order, to which it is held. */
    bool wants_json;     /* For reply_peek_json(). */
    bool skips_store;    /* Only they are asked. */
    int64_t patience;    /* If not zero: there is one try, whose answer must begin within this many
                            milliseconds. */
} StoreQuery;
