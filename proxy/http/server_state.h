/* What the threads of one server share. proxy/server.h starts and stops it. */
#pragma once

#include "proxy/http/request.h"

struct Server {
    Runtime *runtime;
    const Config *config;
    Slice address; /* HOST:PORT, with the port that was bound. */
    bool is_loopback;

    struct AccessLog *access_log; /* NULL if there is none. */
    struct Cache *cache;
    struct Clients *clients;
    struct Metrics *metrics;
    struct MHD_Daemon *daemon;

    uint32_t instance; /* Random; sets this process's request ids apart. */
    atomic_uint_fast64_t requests_begun;
    atomic_size_t requests_under_way;
    atomic_size_t body_memory; /* Held by the bodies of those requests. */
    atomic_bool is_draining;   /* No connection is kept for another request. */
    atomic_bool is_stopping;   /* The requests under way must give up. */
    Arena arena;
};
