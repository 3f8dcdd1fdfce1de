/* An update that a client sends through us to the default store, kept off the archive's graphs.
 *
 * It may read them. A graph that is a variable, ALL or NAMED stands for the other graphs where it
 * is written to. The update stays one request, so it is as atomic as the store makes it. */
#pragma once

#include "catalog/runtime.h"

/* Sets `*replacement` to the text that must be sent in place of `update->text`; its `data` is NULL
 * if that can go as it is. Unless the setting pass_unsafe_updates is on, this fails with
 * ERROR_FORBIDDEN if the update would write to a graph of the archive's that it names, and with
 * ERROR_QUERY if it does not parse. */
bool passed_update_confine(Arena *arena, Runtime *runtime, Task *task, const StoreQuery *update,
                           Slice *replacement, Error *error);
