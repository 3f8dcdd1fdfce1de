/* An input whose first rows can be read ahead into a table, to see how large it is. */
#pragma once

#include "executor/operators/operator.h"

#define ALL_ROWS SIZE_MAX

/* Start with {0}. */
typedef struct {
    const PlanNode *node;
    Operator *input; /* NULL before it is opened and once it has ended. */
    Table table;
    bool is_whole; /* The table holds every row, or the side is paused. */
    size_t replayed;
    Term *row;
} Side;

/* Opens `node` for `owner`. A side that was open starts over, empty. */
bool side_open(Side *side, Operator *owner, const PlanNode *node, Demand demand, Error *error);

/* Reads until the table holds more than `count` rows, or all. Not after side_next(). */
bool side_gather(Side *side, size_t count, Error *error);

/* The same, but it goes on while the rows would make a seed of at most `count`, as when they repeat
 * a few terms for many versions. */
bool side_gather_bindings(Side *side, size_t count, Error *error);

/* A guess at the rows that it would send as a seed. */
size_t side_bindings_size(const Side *side);

/* Its rows as a seed if it is whole, or else no seed. */
Bindings side_bindings(const Side *side);

/* Gives the rows that were gathered and then the others, as operator_next() does. */
bool side_next(Side *side, const Term **row, Error *error);

/* Has the side act as if it ended with the rows gathered so far. */
void side_pause(Side *side);
bool side_is_paused(const Side *side);

/* Drops those rows and goes on with the others. */
void side_resume(Side *side);

/* Closes the input but keeps the table, which another input may still use as its seed. */
void side_stop(Side *side);

void side_close(Side *side);
