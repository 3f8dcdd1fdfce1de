/* A store's own words for a failure, made fit to show. Private to store/. */
#pragma once

#include "config/config.h"

/* The start of an error page as one line of UTF-8, without markup, control characters, the echo of
 * the query or any of the backend's secrets. */
Slice reason_from_body(Arena *arena, const BackendConfig *backend, Slice body);
