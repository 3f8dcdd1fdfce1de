#include "cli/terminal/result_table.h"

#include "base/memory.h"
#include "cli/terminal/grid.h"
#include "grammar/prefixes.h"
#include "rdf/vocabulary.h"

#include <inttypes.h>

/* Rows are laid out this many at a time, so that a long answer shows early and fits in memory. */
#define BATCH_ROWS 2000

typedef struct {
    const Prefixes *prefixes[3];
    Grid grid;
    Arena cells;
    Buffer cell;
    uint64_t row_count;
} ResultTable;

static bool has_name(const Prefixes *prefixes, Slice name)
{
    for (size_t i = 0; i < prefixes->count; i++) {
        if (slice_equal(prefixes->items[i].name, name)) {
            return true;
        }
    }
    return false;
}

/* The longest that fits, among those that no earlier list has given another meaning. */
static const Prefix *find_prefix(const ResultTable *table, Slice iri)
{
    const Prefix *best = NULL;
    for (size_t list = 0; list < COUNT_OF(table->prefixes); list++) {
        for (size_t i = 0; i < table->prefixes[list]->count; i++) {
            const Prefix *prefix = &table->prefixes[list]->items[i];
            bool fits = prefix->iri.length > (best ? best->iri.length : 0) &&
                        slice_starts_with(iri, prefix->iri);
            for (size_t earlier = 0; fits && earlier < list; earlier++) {
                fits = !has_name(table->prefixes[earlier], prefix->name);
            }
            best = fits ? prefix : best;
        }
    }
    return best;
}

static void write_iri(ResultTable *table, Slice iri)
{
    const Prefix *prefix = find_prefix(table, iri);
    buffer_append(&table->cell, prefix ? prefix->name : SLICE(""));
    buffer_append_char(&table->cell, prefix ? ':' : '<');
    buffer_append(&table->cell, slice_drop(iri, prefix ? prefix->iri.length : 0));
    buffer_append_text(&table->cell, prefix ? "" : ">");
}

static bool is_number(const Term *term)
{
    static const char *const types[] = {XSD "integer", XSD "decimal", XSD "double",
                                        XSD "float",   XSD "int",     XSD "long"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (slice_equal(term->datatype, slice_of(types[i]))) {
            return true;
        }
    }
    return false;
}

static bool shows_its_type(const Term *term)
{
    return is_number(term) || slice_equal(term->datatype, SLICE(XSD "boolean")) ||
           slice_equal(term->datatype, SLICE(XSD "date")) ||
           slice_equal(term->datatype, SLICE(XSD "dateTime"));
}

static void write_literal(ResultTable *table, const Term *term)
{
    Buffer *cell = &table->cell;
    const char *quote = shows_its_type(term) ? "" : "\"";
    buffer_append_text(cell, quote);
    buffer_append(cell, term->value);
    buffer_append_text(cell, quote);
    if (term->language.length) {
        buffer_format(cell, "@%.*s", SLICE_ARGS(term->language));
    } else if (term->datatype.length && *quote) {
        buffer_append_text(cell, "^^");
        write_iri(table, term->datatype);
    }
}

static void add_cell(ResultTable *table, GridColumn *column, const Term *term)
{
    buffer_clear(&table->cell);
    switch (term->kind) {
    case TERM_IRI:
        write_iri(table, term->value);
        break;
    case TERM_LITERAL:
        write_literal(table, term);
        break;
    case TERM_BLANK:
        term_write(&table->cell, term);
        break;
    case TERM_NONE:
    case TERM_VARIABLE:
        break;
    }
    column->is_numeric &= term->kind == TERM_NONE || is_number(term);
    grid_add_cell(&table->grid, buffer_slice(&table->cell));
}

static Step print_rows(ResultTable *table, Rows *rows, Error *error)
{
    const Term *row;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        for (size_t i = 0; i < table->grid.columns.count; i++) {
            add_cell(table, &table->grid.columns.items[i], &row[i]);
        }
        if (++table->row_count % BATCH_ROWS == 0) {
            grid_print(&table->grid);
            arena_reset(&table->cells);
            if (!output_flush(error)) {
                return STEP_ERROR;
            }
        }
    }
    if (step == STEP_END) {
        grid_print(&table->grid);
    }
    return step;
}

static bool print_boolean(Rows *rows, Error *error)
{
    const Term *row;
    Step first = rows_next(rows, &row, error);
    Step step = first;
    while (step == STEP_ROW) {
        step = rows_next(rows, &row, error);
    }
    TRY(step == STEP_END);
    output_format("%s\n", first == STEP_ROW ? "true" : "false");
    return true;
}

bool result_table_print(Rows *rows, const Prefixes *declared, const Prefixes *configured,
                        Error *error)
{
    if (rows->shape == SHAPE_BOOLEAN) {
        return print_boolean(rows, error);
    }
    Arena columns = {0};
    ResultTable table = {
        .prefixes = {declared, configured, &PREDECLARED_PREFIXES},
        .grid = {.arena = &columns},
        /* Bounded by one term. */
        .cell = buffer_unbounded(),
    };
    for (size_t i = 0; i < rows->variables.count; i++) {
        grid_add_column(&table.grid,
                        (GridColumn){.heading = rows->variables.items[i], .is_numeric = true});
    }
    table.grid.arena = &table.cells;
    bool is_whole = print_rows(&table, rows, error) == STEP_END;
    if (is_whole && output_is_terminal()) {
        output_styled(STYLE_FAINT, "%" PRIu64 " %s", table.row_count,
                      table.row_count == 1 ? "row" : "rows");
        output_format("\n");
    }
    buffer_free(&table.cell);
    arena_free(&table.cells);
    arena_free(&columns);
    return is_whole;
}
