/* Finding the complex changes that a set of simple ones makes up. */
#pragma once

#include "archive/changes/change_batch.h"
#include "archive/changes/definitions.h"
#include "archive/read/history.h"

/* The triple's bytes are not copied. */
void change_batch_add(Arena *arena, ChangeBatch *batch, const Triple *triple, bool is_addition);

/* The simple changes of each graph that has any. */
typedef LIST(SimpleChanges *) ChangesByGraph;
ChangesByGraph change_batch_split(Arena *arena, const ChangeBatch *batch);

/* Fills in `complex`, by the dataset's definitions, within each graph apart. One that the simple
 * changes cannot satisfy costs no request. */
bool change_batch_detect(const History *history, ChangeBatch *batch, Error *error);

static inline const Term *complex_change_graph(const ComplexChange *change)
{
    return &change->consumed.items[0]->triple.graph;
}

/* The distinct terms that a variable has in a change's solutions. */
Terms complex_change_values(Arena *arena, const ComplexChange *change, Slice variable);
