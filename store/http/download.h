/* Fetching one document, for LOAD. */
#pragma once

#include "base/buffer.h"
#include "config/config.h"
#include "store/http/task.h"

/* Appends the document to `body`, which bounds its size, and gives its Content-Type. An address
 * that the setting `allowed_loads` does not cover is ERROR_FORBIDDEN. Redirects are not followed.
 */
bool download(const Config *config, Task *task, Slice url, Buffer *body, Arena *arena,
              Slice *media_type, Error *error);
