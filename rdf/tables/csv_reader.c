#include "rdf/tables/csv_reader.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <csv.h>
#include <stdlib.h>

#define OPTIONS (CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL)

typedef struct {
    Decoder decoder;
    struct csv_parser parser;
    CsvRowTaker *take;
    void *context;
    Error *error;
    bool has_failed;
    Arena arena;
    Slices cells;
    bool has_text;
    size_t row_size;
    uint64_t line; /* Of the next byte. */
    bool follows_return;
} Reader;

static int is_never_space(unsigned char byte)
{
    (void)byte;
    return false;
}

static void on_cell(void *bytes, size_t length, void *context)
{
    Reader *reader = context;
    Slice cell = arena_copy(&reader->arena, (Slice){bytes, length});
    reader->has_text |= slice_trim(cell).length > 0;
    LIST_PUSH(&reader->arena, &reader->cells, cell);
}

static void on_row(int terminator, void *context)
{
    (void)terminator;
    Reader *reader = context;
    if (reader->has_text && !reader->has_failed) {
        reader->has_failed = !reader->take(reader->context, &reader->cells, reader->error);
    }
    if (!reader->has_failed) {
        reader->decoder.line = reader->line;
    }
    arena_reset(&reader->arena);
    reader->cells = (Slices){0};
    reader->has_text = false;
    reader->row_size = 0;
}

/* Without CSV_STRICT, a stray quote in a quoted cell would swallow the rows after it. With it, the
 * harmless one in `5" disk` is refused too, so that one is let through by itself. */
static bool parse(Reader *reader, Slice text)
{
    struct csv_parser *parser = &reader->parser;
    while (text.length) {
        text = slice_drop(text, csv_parse(parser, text.data, text.length, on_cell, on_row, reader));
        if (text.length) {
            TRY(!parser->quoted ||
                FAIL(reader->error, ERROR_INPUT, "a quote inside a quoted cell must be doubled"));
            TRY(slice_trim((Slice){(const char *)parser->entry_buf, parser->entry_pos}).length ||
                FAIL(reader->error, ERROR_INPUT,
                     "a space stands between the separator and a quote; remove it"));
            csv_set_opts(parser, OPTIONS & ~CSV_STRICT);
            size_t taken = csv_parse(parser, text.data, 1, on_cell, on_row, reader);
            TRY(taken || FAIL(reader->error, ERROR_SYSTEM, "%s", csv_strerror(csv_error(parser))));
            csv_set_opts(parser, OPTIONS);
            text = slice_drop(text, taken);
        }
    }
    return !reader->has_failed;
}

static bool feed(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    Reader *reader = (Reader *)decoder;
    reader->error = error;
    while (bytes.length) {
        size_t end = 0;
        while (end + 1 < bytes.length && bytes.data[end] != '\n' && bytes.data[end] != '\r') {
            end++;
        }
        char last = bytes.data[end];
        reader->line += last == '\r' || (last == '\n' && (end || !reader->follows_return));
        reader->follows_return = last == '\r';
        reader->row_size += end + 1;
        TRY(parse(reader, slice_take(bytes, end + 1)));
        TRY(reader->row_size + reader->arena.size <= TERM_LIMIT ||
            FAIL(error, ERROR_LIMIT, "this row takes more than %zu MiB", TERM_LIMIT / MIB));
        bytes = slice_drop(bytes, end + 1);
    }
    if (is_last && csv_fini(&reader->parser, on_cell, on_row, reader) != 0) {
        return FAIL(error, ERROR_INPUT, "a quoted cell of this row is never closed");
    }
    return !reader->has_failed;
}

static void free_reader(Decoder *decoder)
{
    Reader *reader = (Reader *)decoder;
    csv_free(&reader->parser);
    arena_free(&reader->arena);
    free(reader);
}

Decoder *csv_reader_new(char separator, CsvRowTaker *take, void *context)
{
    Reader *reader = memory_allocate(1, sizeof *reader);
    *reader =
        (Reader){.decoder = {feed, free_reader, 1}, .take = take, .context = context, .line = 1};
    csv_init(&reader->parser, OPTIONS);
    csv_set_delim(&reader->parser, (unsigned char)separator);
    csv_set_space_func(&reader->parser, is_never_space);
    csv_set_blk_size(&reader->parser, 64 * KIB);
    return &reader->decoder;
}

void csv_reader_ignore_quotes(Decoder *decoder)
{
    /* libcsv cannot do without a quote character. */
    csv_set_quote(&((Reader *)decoder)->parser, '\0');
}
