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
} JoinSide;

/* Opens `node` for `owner`. A side that was open starts over, empty. */
bool side_open(JoinSide *side, Operator *owner, const PlanNode *node, RowDemand demand,
               Error *error);

/* Reads until the table holds more than `count` rows, or all. Not after side_next(). */
bool side_gather(JoinSide *side, size_t count, Error *error);

/* The same, but it goes on while the rows would make at most `count` bindings, as when they
 * repeat a few terms for many versions. */
bool side_gather_bindings(JoinSide *side, size_t count, Error *error);

/* A guess at the rows that it would send as bindings. */
size_t side_bindings_size(const JoinSide *side);

/* Its rows as bindings if it is whole, or else none. */
Bindings side_bindings(const JoinSide *side);

/* Gives the rows that were gathered and then the others, as operator_next() does. */
bool side_next(JoinSide *side, const Term **row, Error *error);

/* Has the side act as if it ended with the rows gathered so far. */
void side_pause(JoinSide *side);
bool side_is_paused(const JoinSide *side);

/* Drops those rows and goes on with the others. */
void side_resume(JoinSide *side);

/* Closes the input but keeps the table, which another input may still use as its bindings. */
void side_stop(JoinSide *side);

void side_close(JoinSide *side);
