/* The graphs that the WHERE clause of an update's operation sees: USING, USING NAMED and WITH. */
#pragma once

#include "archive/edit/working_copy.h"

/* The graphs whose merge is its default graph. ANY_GRAPH stands for all. */
Terms using_default_graphs(Arena *arena, const Dataset *dataset, const Operation *operation);

/* Its solutions on the working copy, in the arena of `history`. */
bool using_select(WorkingCopy *copy, const History *history, const Operation *operation,
                  InlineData *solutions, Error *error);
