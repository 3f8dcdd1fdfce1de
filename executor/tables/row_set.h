/* Which rows were seen, at 16 bytes a row whatever their length.
 *
 * A row is known by 96 bits of a hash with a random seed. Among a hundred million rows, the chance
 * that any two are mistaken for each other is under one in ten trillion. */
#pragma once

#include "executor/functions/function.h"

typedef struct RowSetSlot RowSetSlot;

/* Rows are numbered from 0 in the order in which they were first added. */
typedef struct {
    Environment *environment;
    Identity identity; /* The environment's, unless it is changed before the first row. */
    size_t count;
    size_t capacity;
    RowSetSlot *slots;
    uint64_t seed;
    Buffer bytes;
    Arena scratch;
    size_t held;
} RowSet;

/* Rows of different sections never count as the same. */
typedef struct {
    const Term *terms;
    size_t width;
    uint64_t section;
} RowKey;

#define NO_ROW SIZE_MAX

RowSet row_set_new(Environment *environment);

/* The row's number, or NO_ROW. */
size_t row_set_find(RowSet *set, RowKey row);

/* Adds the row unless it is there. `number` may be NULL. */
bool row_set_add(RowSet *set, RowKey row, bool *is_new, size_t *number, Error *error);

/* Leaves the set empty. Takes one that is {0}. */
void row_set_free(RowSet *set);
