#include "executor/tables/table.h"

#include "base/memory.h"

#include <stdlib.h>

Table table_new(Environment *environment, size_t width)
{
    return (Table){environment, .pool = {.identity = environment->identity}, .width = width};
}

bool table_add(Table *table, const Term *row, Error *error)
{
    /* Keys may double the number of terms later on. */
    if (table->pool.count >= POOL_CAPACITY / 2 || table->count >= INT32_MAX) {
        return FAIL(error, ERROR_LIMIT,
                    "the stores' answers are too large to merge, whatever limits.merge_memory is");
    }
    if (table->count == table->capacity) {
        table->capacity += table->capacity / 2 + 16;
        table->cells =
            memory_resize(table->cells, table->capacity * table->width + 1, sizeof(TermId));
    }
    TermId *cells = table->cells + table->count++ * table->width;
    for (size_t column = 0; column < table->width; column++) {
        cells[column] = pool_add(&table->pool, &row[column]);
        table->unbound |= cells[column] ? 0 : column_bit(column);
    }
    return table_hold(table, error);
}

bool table_hold(Table *table, Error *error)
{
    size_t size = table->capacity * table->width * sizeof(TermId) + pool_size(&table->pool);
    return budget_hold(&table->environment->budget, &table->held, size, error);
}

void table_read(const Table *table, size_t index, Term *row)
{
    for (size_t column = 0; column < table->width; column++) {
        row[column] = table_term(table, index, column);
    }
}

bool table_repeats(const Table *table, size_t index, ColumnMask columns)
{
    for (; index && columns; columns &= columns - 1) {
        size_t column = column_lowest(columns);
        TRY(table_cells(table, index)[column] == table_cells(table, index - 1)[column]);
    }
    return index;
}

void table_free(Table *table)
{
    if (table->environment) {
        budget_release(&table->environment->budget, &table->held);
        pool_free(&table->pool);
        free(table->cells);
        *table = table_new(table->environment, table->width);
    }
}
