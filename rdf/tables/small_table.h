/* A table that is a command's input, such as a list of versions, held in memory. It is read by the
 * same layers as a table of data: io/input.h, header.h and csv_reader.h. Warnings go to the log. */
#pragma once

#include "rdf/tables/header.h"

typedef struct {
    uint64_t line;
    Slices cells; /* Trimmed; a row may end early. */
} TableRow;

typedef LIST(TableRow) TableRows;

typedef struct {
    TableHeader header;
    TableRows rows; /* Those below the header. */
} SmallTable;

/* The header is the row that names the column `key`. `encoding` counts only for a file that is not
 * Unicode. If it is empty, such a file's bytes are kept as they are, since they may be in a column
 * that nobody reads: the caller checks the cells that must be UTF-8. */
bool small_table_read(Arena *arena, const char *path, Slice encoding, const char *key,
                      SmallTable *table, Error *error);

/* Names are compared without regard to case. A cell that is not there is empty. */
bool small_table_has_column(const SmallTable *table, const char *name);
Slice small_table_cell(const SmallTable *table, const TableRow *row, const char *name);
