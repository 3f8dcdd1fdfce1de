#include "rdf/tables/table.h"

#include "base/map.h"
#include "base/memory.h"
#include "rdf/tables/csv_reader.h"
#include "rdf/tables/header.h"
#include "rdf/text.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    LINE_DIGITS = 20
};

typedef struct {
    Decoder decoder;
    Decoder *rows;
    Input *input;
    QuadListener listener;
    Arena arena;
    TableHeader header;
    Terms predicates;
    bool has_rows;
    Buffer subject;
    size_t key_offset; /* In `subject`. */
    Sorter *keys;      /* Each with a space and its line. */
} Reader;

static bool emit(Reader *reader, Term subject, Term predicate, Term object, Error *error)
{
    return reader->listener.quad(
        reader->listener.context,
        &(Triple){.subject = subject, .predicate = predicate, .object = object}, &(Term){0}, error);
}

static bool describe_column(Reader *reader, size_t column, Error *error)
{
    const TableHeader *header = &reader->header;
    Term subject = reader->predicates.items[column];
    for (size_t i = 0; i < header->keys.count; i++) {
        TRY(header->keys.items[i] != column ||
            emit(reader, subject, term_iri(SLICE(TABLE_KEY_POSITION)),
                 term_integer(&reader->arena, (int64_t)i + 1), error));
    }
    return emit(reader, subject, term_iri(SLICE(RDFS "label")),
                term_string(header->names.items[column]), error);
}

static bool read_header(Reader *reader, Error *error)
{
    Slice table = reader->input->options->table_iri;
    Map seen = {0};
    for (size_t i = 0; i < reader->header.names.count; i++) {
        Slice name = reader->header.names.items[i];
        buffer_clear(&reader->subject);
        buffer_format(&reader->subject, "%.*s/column/", SLICE_ARGS(table));
        buffer_append_percent_encoded(&reader->subject, name);
        Term predicate = term_iri(arena_copy(&reader->arena, buffer_slice(&reader->subject)));
        LIST_PUSH(&reader->arena, &reader->predicates, name.length ? predicate : (Term){0});
        if (name.length) {
            TRY(map_put(&reader->arena, &seen, name, NULL) ||
                FAIL(error, ERROR_INPUT, "two columns are called \"%.*s\"",
                     SLICE_ARGS(text_excerpt(name, 60))));
            Term position = term_integer(&reader->arena, (int64_t)seen.count);
            TRY(emit(reader, predicate, term_iri(SLICE(TABLE_POSITION)), position, error));
            TRY(describe_column(reader, i, error));
        }
    }
    buffer_clear(&reader->subject);
    buffer_format(&reader->subject, "%.*s/row", SLICE_ARGS(table));
    reader->key_offset = reader->subject.length;
    return true;
}

static bool make_subject(Reader *reader, const Slices *cells, Error *error)
{
    Buffer *subject = &reader->subject;
    subject->length = reader->key_offset;
    for (size_t i = 0; i < reader->header.keys.count; i++) {
        size_t column = reader->header.keys.items[i];
        Slice key = column < cells->count ? slice_trim(cells->items[column]) : SLICE("");
        TRY(key.length || FAIL(error, ERROR_INPUT, "the key \"%.*s\" is empty",
                               SLICE_ARGS(reader->header.names.items[column])));
        buffer_append_char(subject, '/');
        buffer_append_percent_encoded(subject, key);
    }
    size_t length = subject->length;
    buffer_format(subject, " %0*" PRIu64, LINE_DIGITS, reader->decoder.line);
    TRY(sorter_add(reader->keys, slice_drop(buffer_slice(subject), reader->key_offset + 1), error));
    subject->length = length;
    return true;
}

static bool repeats_header(const Reader *reader, const Slices *cells)
{
    const Slices *names = &reader->header.names;
    bool is_same = cells->count == names->count && names->count > 1;
    for (size_t i = 0; is_same && i < names->count; i++) {
        is_same = slice_equal(slice_trim(cells->items[i]), names->items[i]);
    }
    return is_same;
}

/* A comma or semicolon that a space follows is taken for prose. */
static size_t count_separators(Slice text, char separator)
{
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        bool is_prose = separator != '\t' && i + 1 < text.length && text.data[i + 1] == ' ';
        count += text.data[i] == separator && !is_prose;
    }
    return count;
}

/* Two stray quotes make one legal cell of all that lies between them. The sign is a line that
 * starts within the cell and is as wide as the header. */
static bool check_swallowed_rows(Reader *reader, const Slices *cells, size_t column, Error *error)
{
    const TableHeader *header = &reader->header;
    Slice rest = cells->items[column];
    slice_split(&rest, '\n');
    if (!rest.length || !count_separators(cells->items[column], header->separator)) {
        return true;
    }
    while (rest.length) {
        Slice line = slice_split(&rest, '\n');
        size_t cells_after = rest.length ? 0 : cells->count - column - 1;
        size_t width = 1 + count_separators(line, header->separator) + cells_after;
        if (width > 1 && width == header->names.count) {
            Slice start = text_excerpt(slice_split(&line, header->separator), 60);
            return input_warn(reader->input, error,
                              "the quoted cell in column %zu spans lines, and seems to hold a row "
                              "that starts with \"%.*s\"; look for a stray quote",
                              column + 1, SLICE_ARGS(start));
        }
    }
    return true;
}

static bool read_record(Reader *reader, const Slices *cells, Error *error)
{
    const Terms *predicates = &reader->predicates;
    TRY(!repeats_header(reader, cells) ||
        FAIL(error, ERROR_INPUT, "the header comes again here; remove it"));
    TRY(make_subject(reader, cells, error));
    reader->has_rows = true;
    for (size_t i = 0; i < cells->count; i++) {
        Slice cell = cells->items[i];
        TRY(check_swallowed_rows(reader, cells, i, error));
        if (i < predicates->count && predicates->items[i].kind) {
            TRY(!cell.length || emit(reader, term_iri(buffer_slice(&reader->subject)),
                                     predicates->items[i], term_string(cell), error));
        } else if (slice_trim(cell).length) {
            return FAIL(error, ERROR_INPUT,
                        "column %zu holds \"%.*s\", but has no name in the header", i + 1,
                        SLICE_ARGS(text_excerpt(cell, 60)));
        }
    }
    bool is_short = cells->count < predicates->count && predicates->items[cells->count].kind;
    return !is_short ||
           input_warn(reader->input, error, "this row ends before the column \"%.*s\"",
                      SLICE_ARGS(text_excerpt(reader->header.names.items[cells->count], 60)));
}

static bool read_row(void *context, const Slices *cells, Error *error)
{
    Reader *reader = context;
    uint64_t line = reader->decoder.line = reader->rows->line;
    if (line == reader->header.line && cells->count > 1 &&
        slice_starts_with(cells->items[1], SLICE(" "))) {
        TRY(input_warn(reader->input, error,
                       "a space follows the separator; cells keep such spaces"));
    }
    if (line >= reader->header.line) {
        return line == reader->header.line ? read_header(reader, error)
                                           : read_record(reader, cells, error);
    }
    /* Excel's note of the separator. */
    return slice_starts_with(cells->items[0], SLICE("sep=")) ||
           input_warn(reader->input, error,
                      "this stands above the header, and is not part of the table");
}

static bool fail_repeated(Reader *reader, Slice key, Slice first, Slice second, Error *error)
{
    uint64_t first_line = 0;
    /* No longer than `key`. */
    Buffer text = buffer_unbounded();
    slice_to_unsigned(first, &first_line);
    slice_to_unsigned(second, &reader->decoder.line);
    while (key.length) {
        buffer_append_percent_decoded(&text, slice_split(&key, '/'));
        buffer_append_text(&text, key.length ? ", " : "");
    }
    error_set(error, ERROR_INPUT, "the key \"%.*s\" is also that of line %" PRIu64,
              SLICE_ARGS(text_excerpt(buffer_slice(&text), 200)), first_line);
    buffer_free(&text);
    return false;
}

static bool check_keys(Reader *reader, Error *error)
{
    Buffer *previous = &reader->subject;
    buffer_clear(previous);
    Slice entry;
    Step step;
    while ((step = sorter_next(reader->keys, &entry, error)) == STEP_ROW) {
        size_t length = entry.length - LINE_DIGITS;
        if (slice_starts_with(buffer_slice(previous), slice_take(entry, length))) {
            return fail_repeated(reader, slice_take(entry, length - 1),
                                 slice_drop(buffer_slice(previous), length),
                                 slice_drop(entry, length), error);
        }
        buffer_clear(previous);
        buffer_append(previous, entry);
    }
    return step == STEP_END;
}

static bool feed(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    Reader *reader = (Reader *)decoder;
    bool is_read = reader->rows->feed(reader->rows, bytes, is_last, error);
    decoder->line = reader->rows->line;
    if (!is_read || !is_last) {
        return is_read;
    }
    TRY(reader->has_rows || reader->input->options->allow_empty ||
        FAIL(error, ERROR_INPUT, "it holds no rows; if that is meant, say --allow-empty"));
    return check_keys(reader, error);
}

static void free_reader(Decoder *decoder)
{
    Reader *reader = (Reader *)decoder;
    decoder_free(reader->rows);
    sorter_free(reader->keys);
    buffer_free(&reader->subject);
    arena_free(&reader->arena);
    free(reader);
}

static bool prepare(Reader *reader, Error *error)
{
    Input *input = reader->input;
    if (input->report->has_table && input->options->number) {
        return FAIL(error, ERROR_INPUT,
                    "a version holds one table; commit this one to a dataset of its own");
    }
    input->report->has_table = true;
    TRY(table_header_find(&reader->arena, buffer_slice(&input->text), input->is_ended,
                          input->options, &reader->header, error));
    TRY(input->options->table_iri.length ||
        FAIL(error, ERROR_MEDIA_TYPE, "a table is not taken here"));
    reader->rows = csv_reader_new(reader->header.separator, read_row, reader);
    reader->keys = sorter_new(32 * MIB);
    return true;
}

Decoder *table_reader_new(Input *input, QuadListener listener, Error *error)
{
    Reader *reader = memory_allocate(1, sizeof *reader);
    /* The subject is made from one row, which TERM_LIMIT bounds. */
    *reader = (Reader){.decoder = {feed, free_reader, 1},
                       .input = input,
                       .listener = listener,
                       .subject = buffer_unbounded()};
    if (!prepare(reader, error)) {
        free_reader(&reader->decoder);
        return NULL;
    }
    return &reader->decoder;
}
