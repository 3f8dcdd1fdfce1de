/* What a Store is made of. Private to store/. */
#pragma once

#include "base/buffer.h"
#include "store/http/task.h"
#include "store/local/local.h"
#include "store/profiles/profile.h"
#include "store/query.h"

typedef struct Store Store;

/* The store itself, or one of its replicas. */
typedef struct {
    Slice address;
    Slice title; /* For messages. */
    bool is_loopback;
    _Atomic int64_t avoided_until; /* In ticks: it failed, so others are asked first. */
    _Atomic uint64_t rows_given;   /* It is known not to cut a result that is shorter. */
} Endpoint;

struct Store {
    Arena arena;
    const Config *config;
    const BackendConfig *backend;
    atomic_size_t holders;
    LocalStore *local;
    Endpoint *endpoints; /* The store itself, then its replicas. */
    size_t endpoint_count;
    atomic_size_t turn; /* Spreads the load over them. */

    /* What was learnt from replies. The places count from 1 among the profile's guesses. */
    _Atomic(const StoreProfile *) profile;
    atomic_bool wants_basic;
    atomic_size_t update_place;
    atomic_size_t graph_store_place;
};
