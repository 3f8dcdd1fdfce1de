/* Moving terms between rows whose columns differ. */
#pragma once

#include "rdf/term.h"

/* For each of some variables, its column among others, or SLICE_NOT_FOUND. */
typedef struct {
    size_t *sources;
    size_t count;
} ColumnMap;

ColumnMap columns_find(Arena *arena, const Slices *wanted, const Slices *available);

/* Fills `out` from `row`; what `row` lacks is unbound. Returns `out`. */
static inline const Term *columns_pick(ColumnMap columns, const Term *row, Term *out)
{
    for (size_t i = 0; i < columns.count; i++) {
        out[i] = columns.sources[i] == SLICE_NOT_FOUND ? (Term){0} : row[columns.sources[i]];
    }
    return out;
}
