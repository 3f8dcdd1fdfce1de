/* A table for people to read. On a terminal, long cells wrap to fit; nothing is ever cut. */
#pragma once

#include "base/list.h"
#include "cli/terminal/output.h"

typedef struct {
    Slice heading;
    bool is_numeric; /* Aligned to the right. */
    Style style;
    size_t width;
} GridColumn;

/* Start with `Grid grid = {.arena = arena};`. If no column has a heading, none is printed. */
typedef struct {
    Arena *arena;
    LIST(GridColumn) columns;
    Slices cells;
    bool is_started;
} Grid;

void grid_add_column(Grid *grid, GridColumn column);

/* Adds a column for each word of `headings`. One that starts with "#" holds numbers. */
void grid_add_columns(Grid *grid, const char *headings);

/* These copy the next cell; rows fill from the left. */
void grid_add_cell(Grid *grid, Slice text);
void grid_add_number(Grid *grid, uint64_t number);

/* Prints the rows so far to standard output and forgets them. A later call continues the table. */
void grid_print(Grid *grid);
