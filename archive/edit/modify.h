/* The operations of an update that delete and insert triples, with or without a WHERE clause. */
#pragma once

#include "archive/edit/working_copy.h"

/* A label for a new blank node, of letters and digits, which differs if any argument does. */
Slice modify_new_label(Arena *arena, size_t operation, size_t solution, Slice label);

/* `number` is the operation's place in its request. */
bool modify_apply(WorkingCopy *copy, Operation *operation, size_t number, Error *error);
