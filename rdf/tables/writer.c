#include "rdf/tables/table.h"

#include "base/map.h"
#include "rdf/held_term.h"
#include "rdf/syntax/escape.h"
#include "rdf/syntax/line_walk.h"
#include "rdf/text.h"

#include <stdlib.h>

typedef struct {
    Slice iri;
    uint64_t position;
    Slice name;
    Slice cell; /* Of the current row; its data is NULL if that has none. */
} Column;

typedef struct {
    char separator;
    Arena arena;
    LIST(Column) columns;
    Map columns_by_iri;
    HeldTerm subject;
    Arena cells;
    Buffer line;
    Sorter *rows; /* Each after a sort key and a NUL. */
} TableWriter;

static bool find_column(void *context, const Triple *triple, Error *error)
{
    (void)error;
    TableWriter *writer = context;
    Column column = {0};
    if (slice_equal(triple->predicate.value, SLICE(TABLE_POSITION)) &&
        slice_to_unsigned(triple->object.value, &column.position)) {
        column.iri = column.name = arena_copy(&writer->arena, triple->subject.value);
        LIST_PUSH(&writer->arena, &writer->columns, column);
    }
    return true;
}

static int compare_columns(const void *a, const void *b)
{
    const Column *first = a;
    const Column *second = b;
    int order = (first->position > second->position) - (first->position < second->position);
    return order ? order : slice_compare(first->iri, second->iri);
}

static bool index_columns(TableWriter *writer, Error *error)
{
    TRY(writer->columns.count ||
        FAIL(error, ERROR_NOT_ACCEPTABLE,
             "this version was not made from a table; ask for Turtle, N-Triples or RDF/XML"));
    qsort(writer->columns.items, writer->columns.count, sizeof(Column), compare_columns);
    for (size_t i = 0; i < writer->columns.count; i++) {
        map_put(&writer->arena, &writer->columns_by_iri, writer->columns.items[i].iri,
                &writer->columns.items[i]);
    }
    return true;
}

/* Puts its length before each run of digits, so that row 9 comes before row 10. */
static void write_sort_key(Buffer *out, Slice text)
{
    while (text.length) {
        size_t digits = 0;
        while (digits < text.length && digits < 200 && byte_is_digit(text.data[digits])) {
            digits++;
        }
        if (digits) {
            buffer_append(out, (Slice){(char[]){'0', (char)digits}, 2});
        }
        size_t length = digits ? digits : text.data[0] == '%' ? 3 : 1;
        Slice piece = slice_take(text, length);
        buffer_append(out, memchr(piece.data, '\0', piece.length) ? SLICE(" ") : piece);
        text = slice_drop(text, length);
    }
}

static void write_cells(TableWriter *writer)
{
    for (size_t i = 0; i < writer->columns.count; i++) {
        if (i) {
            buffer_append_char(&writer->line, writer->separator);
        }
        escape_csv(&writer->line, writer->columns.items[i].cell, writer->separator);
        writer->columns.items[i].cell = (Slice){0};
    }
    buffer_append_text(&writer->line, writer->separator == ',' ? "\r\n" : "\n");
}

static bool end_row(TableWriter *writer, Error *error)
{
    if (!writer->subject.term.kind) {
        return true;
    }
    buffer_clear(&writer->line);
    write_sort_key(&writer->line, writer->subject.term.value);
    buffer_append_char(&writer->line, '\0');
    write_cells(writer);
    arena_reset(&writer->cells);
    return sorter_add(writer->rows, buffer_slice(&writer->line), error);
}

static bool place_triple(void *context, const Triple *triple, Error *error)
{
    TableWriter *writer = context;
    Slice predicate = triple->predicate.value;
    Column *described = map_get(&writer->columns_by_iri, triple->subject.value);
    if (described && slice_equal(predicate, SLICE(RDFS "label"))) {
        described->name = arena_copy(&writer->arena, triple->object.value);
        return true;
    }
    if (described && (slice_equal(predicate, SLICE(TABLE_POSITION)) ||
                      slice_equal(predicate, SLICE(TABLE_KEY_POSITION)))) {
        return true;
    }
    if (!term_equal(&triple->subject, &writer->subject.term)) {
        TRY(end_row(writer, error));
        held_term_set(&writer->subject, &triple->subject);
    }
    Column *column = map_get(&writer->columns_by_iri, predicate);
    if (!column || column->cell.data || triple->object.kind == TERM_BLANK) {
        return FAIL(error, ERROR_NOT_ACCEPTABLE,
                    "the table has no cell for a value of <%.*s> on <%.*s>; ask for Turtle",
                    SLICE_ARGS(text_excerpt(predicate, 200)),
                    SLICE_ARGS(text_excerpt(triple->subject.value, 200)));
    }
    column->cell = arena_copy(&writer->cells, triple->object.value);
    return true;
}

static bool write_rows(TableWriter *writer, Spool *out, Error *error)
{
    for (size_t i = 0; i < writer->columns.count; i++) {
        writer->columns.items[i].cell = writer->columns.items[i].name;
    }
    buffer_clear(&writer->line);
    write_cells(writer);
    TRY(spool_add(out, buffer_slice(&writer->line), error));
    Slice row;
    Step step;
    while ((step = sorter_next(writer->rows, &row, error)) == STEP_ROW) {
        slice_split(&row, '\0');
        TRY(spool_add(out, row, error));
    }
    return step == STEP_END;
}

bool table_write(Sorter *lines, char separator, Spool *out, Error *error)
{
    /* The line is one row, with at most one term for each column. */
    TableWriter writer = {
        .separator = separator, .line = buffer_unbounded(), .rows = sorter_new(32 * MIB)};
    bool is_written = line_walk(lines, (TripleSink){find_column, &writer}, error) &&
                      index_columns(&writer, error) &&
                      line_walk(lines, (TripleSink){place_triple, &writer}, error) &&
                      end_row(&writer, error) && write_rows(&writer, out, error);
    sorter_free(writer.rows);
    buffer_free(&writer.line);
    held_term_free(&writer.subject);
    arena_free(&writer.cells);
    arena_free(&writer.arena);
    return is_written;
}
