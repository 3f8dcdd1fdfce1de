/* The LOAD operation of an update, from the addresses that the setting allowed_loads lists. */
#pragma once

#include "archive/edit/working_copy.h"

/* `number` is the operation's place in its request. */
bool load_apply(WorkingCopy *copy, const Operation *operation, size_t number, Error *error);
