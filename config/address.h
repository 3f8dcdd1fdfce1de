/* HTTP addresses, read by the library that will later connect to them. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

/* Each part is followed by a NUL. */
typedef struct {
    Slice origin; /* "http://host:80", in lower case and always with its port. */
    Slice path;   /* Without dot segments. */
    Slice query;  /* Without the "?". */
    Slice user;   /* These two are decoded. */
    Slice password;
    Slice public; /* The whole address, without credentials or a fragment. */
    bool is_loopback;
} Address;

/* False unless `url` is an http or https address. */
bool address_parse(Arena *arena, Slice url, Address *address);

/* Fails with ERROR_USAGE unless it is such an address, without credentials. */
bool address_check(Slice url, Error *error);

/* Whether both are such addresses, and lead to the same place. */
bool address_equal(Slice a, Slice b);
