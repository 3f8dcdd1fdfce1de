/* Transactions that make no version: small edits of the dictionary and of a dataset's own graphs.
 */
#pragma once

#include "archive/write/writer.h"

/* Changes triples of the dictionary, and reads the catalog again. A removed object of TERM_NONE
 * stands for every value. An empty delta only tells readers that a change set was rewritten. */
bool writer_edit_dictionary(Writer *writer, const Delta *delta, Error *error);

/* Terms are as users see them. */
typedef struct {
    Slice graph;
    Delta delta;
} GraphDelta;

/* Makes the changes in order, in one request unless they are too many for that. */
bool writer_edit_graphs(Writer *writer, const GraphDelta *deltas, size_t count, Error *error);

/* Removes the retired graphs that are due, or all if `is_forced`. `*due` is when the last of the
 * rest will be, or 0 if none is left. */
bool writer_collect_garbage(Writer *writer, bool is_forced, Instant *due, Error *error);

/* Waits for all that is retired, and removes it. */
bool writer_collect_all_garbage(Writer *writer, Error *error);
