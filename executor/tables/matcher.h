/* Finds the rows of a table that are compatible with a given row: the heart of every join.
 *
 * An unbound cell is compatible with anything, so the table's rows are parted by which of the
 * shared columns they bind, and each part is hashed on those that the given row binds too. */
#pragma once

#include "executor/tables/row_set.h"
#include "executor/tables/table.h"

typedef struct Matcher Matcher;
typedef struct MatchIndex MatchIndex;

/* One search. Several may be under way in one matcher. */
typedef struct {
    TermId *keys;
    ColumnMask bound;
    size_t part;
    const MatchIndex *index;
    uint32_t place;
    bool overlaps; /* The row found last binds a variable that the given row binds. */
} MatchCursor;

/* The table must outlive the matcher, and gain no rows. NULL on failure. */
Matcher *matcher_new(Table *table, const Slices *table_variables, const Slices *row_variables,
                     Error *error);

/* Rows must still agree on these variables, but do not overlap by them. */
void matcher_overlook(Matcher *matcher, const Slices *variables);

void matcher_free(Matcher *matcher);

MatchCursor search_new(Arena *arena, const Matcher *matcher);
bool search_start(MatchCursor *search, Matcher *matcher, const Term *row, Error *error);

/* Gives the place in the table of the next compatible row, or NO_ROW. */
bool search_next(MatchCursor *search, Matcher *matcher, size_t *found, Error *error);

/* After a row that does not overlap, passes over others that are known not to either. */
void search_skip_part(MatchCursor *search, const Matcher *matcher);
