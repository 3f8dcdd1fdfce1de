/* The bindings of a bind join tell an operator which of its rows can be of use: those that agree
 * with a row of a table.
 *
 * They are only a hint. Rows that agree come just as they would without them. Any others may be
 * missing, or may even be wrong, so whoever gives bindings must drop those, as a join does. */
#pragma once

#include "executor/operators/execution.h"
#include "executor/tables/table.h"

enum {
    FEW_ROWS = 1000,           /* So many are always worth sending to a store. */
    MOST_BINDING_ROWS = 20000, /* More never are. */
};

/* {0} is none. The table must not change while an operator that was given it is open. */
typedef struct {
    const Table *table;
    const Slices *variables; /* The table's. */
    ColumnMask columns;      /* Those that count; every row binds them. */
} Bindings;

Bindings bindings_of(const Table *table, const Slices *variables);

Bindings bindings_keep(Bindings bindings, const Slices *variables);
Bindings bindings_drop(Bindings bindings, Slice variable);

/* The table's column for a variable that counts, or SLICE_NOT_FOUND. */
size_t bindings_column(Bindings bindings, Slice variable);

/* Whether every store that has this term stores it as we would send it. `profile` is NULL where the
 * store is not known yet, and the answer is then the most hopeful one. */
bool bindings_can_send(const Term *term, const StoreProfile *profile);

/* Without the columns that hold a term which cannot be sent. */
Bindings bindings_keep_sendable(Bindings bindings, const StoreProfile *profile);

/* Whether the bindings are likely to make a request under that node smaller. */
bool bindings_helps(Bindings bindings, const NodeState *state);
