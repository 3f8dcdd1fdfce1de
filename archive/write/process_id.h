/* Who holds a lease, in enough detail for a writer on the same machine to see that it has died. */
#pragma once

#include "base/arena.h"

/* This process, as "process 4711 on HOST; MACHINE". */
Slice process_describe(Arena *arena);

/* The part of a description that is for people. */
Slice process_title(Slice description);

/* True only if that is certain. `own` describes this process. */
bool process_has_ended(Slice description, Slice own);
