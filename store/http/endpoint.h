/* What a Store is made of. Private to store/. */
#pragma once

#include "store/local/local.h"
#include "store/store.h"

/* The store itself, or one of its replicas. */
typedef struct {
    Slice address;
    Slice title; /* For messages. */
    bool is_loopback;
    _Atomic int64_t shunned_until; /* In ticks: it failed, so others are asked first. */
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

/* The address that one of a profile's guesses stands for; empty if it does not apply. */
Slice store_guess_address(Arena *arena, const Store *store, const AddressGuess *guess);

/* Fails with ERROR_FORBIDDEN if the settings say that the store is not to be written to. */
bool store_check_writable(const Store *store, Error *error);

/* In the message of a request that Virtuoso rolled back because it deadlocked with another. */
#define DEADLOCK_MARK "SR172: Transaction deadlocked"

/* Whether `error` tells of that and the write is worth sending again, after the pause made here.
 * `*tries` starts at zero. */
bool store_pause_after_deadlock(Task *task, unsigned *tries, Error *error);
