/* A sorted set of byte strings that may be larger than memory. What does not fit goes to nameless
 * files in TMPDIR (else /tmp), which vanish with the process however it ends. */
#pragma once

#include "base/buffer.h"
#include "base/list.h"
#include "base/step.h"

typedef struct Sorter Sorter;

/* Takes at most about `memory` bytes, and only as they are needed. */
Sorter *sorter_new(size_t memory);

/* Copies a line, which may hold any bytes. Not to be called once reading has begun. */
bool sorter_add(Sorter *sorter, Slice line, Error *error);

/* Gives each distinct line once, in the order of slice_compare(), valid until the next call. */
Step sorter_next(Sorter *sorter, Slice *line, Error *error);

/* Makes sorter_next() start again from the first line. */
void sorter_rewind(Sorter *sorter);

/* Takes NULL. */
void sorter_free(Sorter *sorter);
