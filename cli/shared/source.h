/* Reading the text that a command works on into its invocation's `source`. */
#pragma once

#include "cli/command.h"

/* "-" is standard input. It stops soon after `limit`, so that the caller can refuse a file of any
 * size by the length of `source`. */
bool source_read_file(Invocation *invocation, const char *path, uint64_t limit, Error *error);

/* Takes the argument at `index` or else the option --file, within limits.query_size, and opens the
 * runtime. `noun` is "query" or "update". */
bool source_read(Invocation *invocation, size_t index, const char *noun, Error *error);
