/* Notices when comparing rows would mean comparing blank nodes that nobody can tell apart: those of
 * two replies from a store that labels them anew each time (see values/blank.h). */
#pragma once

#include "base/map.h"
#include "executor/tables/row_set.h"

/* Start with `Watch watch = {.environment = ...};`. */
typedef struct {
    Environment *environment;
    Map origins;
    Arena arena;
    size_t held;
} BlankCheck;

bool blank_check_note(BlankCheck *blank_check, RowKey row, Error *error);

/* Fails if a row was noted that equals this one but for such blank nodes of another reply. */
bool blank_check_compare(BlankCheck *blank_check, RowKey row, Error *error);

/* Adds a row to a set whose rows are all compared with each other, as row_set_add() does. */
bool blank_check_add(BlankCheck *blank_check, RowSet *set, RowKey row, bool *is_new, size_t *number,
                     Error *error);

/* Takes one that is {0}. */
void blank_check_free(BlankCheck *blank_check);
