/* Finding the complex changes that a set of simple ones makes up. */
#pragma once

#include "archive/changes/change_batch.h"
#include "archive/changes/definitions.h"
#include "archive/read/history.h"

/* The triple's bytes are not copied. */
void change_batch_add(Arena *arena, ChangeBatch *batch, const Triple *triple, bool is_addition);

/* Fills in `complex`, by the dataset's definitions. One that the simple changes cannot satisfy
 * costs no request. */
bool change_batch_detect(const History *history, ChangeBatch *batch, Error *error);

/* The distinct terms that a variable has in a change's solutions. */
Terms complex_change_values(Arena *arena, const ComplexChange *change, Slice variable);
