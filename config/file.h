/* The settings file. Private to config/. */
#pragma once

#include "config/config.h"

/* Reads the file over what `config` holds. Without `wants_backends`, because a flag or a variable
 * has chosen the store, that key is passed over. */
bool config_read_file(Config *config, const char *path, bool wants_backends, Error *error);

/* Appends a backend with the initial settings. The result is valid until the next one. */
BackendConfig *config_add_backend(Config *config);

/* Sets `query`, and moves any credentials in `url` to `user` and `password`. */
bool backend_set_query(Arena *arena, BackendConfig *backend, Slice url, Error *error);
