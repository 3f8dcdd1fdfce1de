/* The socket that clients connect to. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    int socket;
    Slice address; /* HOST:PORT, with the port that was bound. */
    bool is_loopback;
} Listener;

/* `address` is HOST:PORT or [IPV6]:PORT; without a host it is loopback. Port 0 is any free one. */
bool listener_open(Arena *arena, Slice address, Listener *listener, Error *error);
