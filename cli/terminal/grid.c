#include "cli/terminal/grid.h"

#include "cli/terminal/cell.h"

#include <inttypes.h>
#include <unistd.h>

#define GAP 2
#define NARROWEST 8

void grid_add_column(Grid *grid, GridColumn column)
{
    column.heading = printable_copy(grid->arena, column.heading, PRINTABLE_LINE);
    column.width = printable_width(column.heading);
    LIST_PUSH(grid->arena, &grid->columns, column);
}

void grid_add_cell(Grid *grid, Slice text)
{
    /* Escaped now, as the escapes count towards the column's width. */
    LIST_PUSH(grid->arena, &grid->cells, printable_copy(grid->arena, text, PRINTABLE_LINE));
}

void grid_add_number(Grid *grid, uint64_t number)
{
    LIST_PUSH(grid->arena, &grid->cells, arena_format(grid->arena, "%" PRIu64, number));
}

static void widen_to_cells(Grid *grid)
{
    for (size_t i = 0; i < grid->cells.count; i++) {
        GridColumn *column = &grid->columns.items[i % grid->columns.count];
        size_t width = printable_width(grid->cells.items[i]);
        column->width = width > column->width ? width : column->width;
    }
}

/* Takes the excess from the widest columns, so that short ones stay on one line. */
static void narrow_to_fit(Grid *grid, size_t room)
{
    for (;;) {
        size_t total = GAP * (grid->columns.count - 1);
        GridColumn *widest = &grid->columns.items[0];
        for (size_t i = 0; i < grid->columns.count; i++) {
            GridColumn *column = &grid->columns.items[i];
            column->width = column->width > room ? room : column->width;
            total += column->width;
            widest = column->width > widest->width ? column : widest;
        }
        if (total <= room || widest->width <= NARROWEST) {
            return;
        }
        widest->width--;
    }
}

/* Prints one line of a row, and leaves in `cells` what did not fit. True if something is left. */
static bool print_line(const Grid *grid, Slice *cells, Style row_style)
{
    bool has_more = false;
    size_t pending = 0;
    for (size_t i = 0; i < grid->columns.count; i++) {
        const GridColumn *column = &grid->columns.items[i];
        Slice text = cell_take_line(&cells[i], column->width);
        size_t used = printable_width(text);
        size_t padding = used < column->width ? column->width - used : 0;
        pending += column->is_numeric ? padding : 0;
        if (text.length) {
            output_format("%*s", (int)pending, "");
            output_styled(row_style ? row_style : column->style, "%.*s", SLICE_ARGS(text));
            pending = 0;
        }
        pending += GAP + (column->is_numeric ? 0 : padding);
        has_more |= cells[i].length > 0;
    }
    output_write(SLICE("\n"));
    return has_more;
}

static void print_row(const Grid *grid, Slice *cells, Style style)
{
    while (print_line(grid, cells, style)) {
    }
}

static void print_headings(const Grid *grid)
{
    Slice *headings = ARENA_ARRAY(grid->arena, Slice, grid->columns.count);
    Slice *rules = ARENA_ARRAY(grid->arena, Slice, grid->columns.count);
    bool has_heading = false;
    for (size_t i = 0; i < grid->columns.count; i++) {
        headings[i] = grid->columns.items[i].heading;
        has_heading |= headings[i].length > 0;
        /* Bounded by the column's width. */
        Buffer rule = buffer_unbounded();
        for (size_t cell = 0; cell < grid->columns.items[i].width; cell++) {
            buffer_append_text(&rule, output_is_terminal() ? "─" : "-");
        }
        rules[i] = buffer_finish(&rule, grid->arena);
    }
    if (has_heading) {
        print_row(grid, headings, STYLE_BOLD);
        print_row(grid, rules, STYLE_FAINT);
    }
}

void grid_print(Grid *grid)
{
    size_t count = grid->columns.count;
    if (!count) {
        return;
    }
    widen_to_cells(grid);
    size_t room = terminal_width(STDOUT_FILENO);
    if (room) {
        narrow_to_fit(grid, room);
    }
    if (!grid->is_started) {
        print_headings(grid);
        grid->is_started = true;
    }
    for (size_t i = 0; i + count <= grid->cells.count; i += count) {
        print_row(grid, &grid->cells.items[i], STYLE_PLAIN);
    }
    grid->cells = (Slices){0};
}

void grid_add_columns(Grid *grid, const char *headings)
{
    for (Slice rest = slice_of(headings); rest.length;) {
        Slice heading = slice_split(&rest, ' ');
        bool is_numeric = slice_starts_with(heading, SLICE("#"));
        grid_add_column(grid, (GridColumn){.heading = slice_drop(heading, is_numeric),
                                           .is_numeric = is_numeric});
    }
}
