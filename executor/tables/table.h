/* Rows held in memory, at four bytes a cell, and counted against the memory limit. */
#pragma once

#include "executor/functions/function.h"
#include "executor/tables/pool.h"

/* Bit n stands for column n. What rests on such a set makes do with the first MASKED_COLUMNS. */
typedef uint64_t ColumnMask;

#define MASKED_COLUMNS 64

static inline ColumnMask column_bit(size_t column)
{
    return column < MASKED_COLUMNS ? UINT64_C(1) << column : 0;
}

static inline size_t column_lowest(ColumnMask columns)
{
    return (size_t)__builtin_ctzll(columns);
}

typedef struct {
    Environment *environment;
    Pool pool;
    size_t width;
    size_t count;
    size_t capacity;
    TermId *cells;
    ColumnMask unbound; /* The columns that some row leaves unbound. */
    size_t held;
} Table;

Table table_new(Environment *environment, size_t width);

/* Copies the row. */
bool table_add(Table *table, const Term *row, Error *error);

/* Counts its memory again, as is needed after pool_key() has added to its pool. */
bool table_hold(Table *table, Error *error);

static inline const TermId *table_cells(const Table *table, size_t index)
{
    return table->cells + index * table->width;
}

/* Terms that are read live as long as the table. */
static inline Term table_term(const Table *table, size_t index, size_t column)
{
    return pool_term(&table->pool, table_cells(table, index)[column]);
}

void table_read(const Table *table, size_t index, Term *row);

/* Whether a row has the same terms in these columns as the row before it. */
bool table_repeats(const Table *table, size_t index, ColumnMask columns);

/* Leaves the table empty. Takes one that is {0}. */
void table_free(Table *table);
