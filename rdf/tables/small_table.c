#include "rdf/tables/small_table.h"

#include "base/log.h"
#include "rdf/io/input.h"
#include "rdf/tables/csv_reader.h"
#include "rdf/text.h"

#include <inttypes.h>

#define LARGEST_TABLE (64 * MIB)

typedef struct {
    Decoder decoder;
    Buffer text;
} TextCollector;

static bool collect_text(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    (void)is_last;
    TextCollector *collector = (TextCollector *)decoder;
    buffer_append(&collector->text, bytes);
    return buffer_check(&collector->text, "the table", error);
}

/* The file may be a pipe, which can be read only once. */
static bool read_bytes(Arena *arena, const char *path, Slice *bytes, Error *error)
{
    Buffer content = buffer_new(LARGEST_TABLE + 2 * MIB);
    Decompressor *decompressor = decompressor_open(&(FileSource){.path = path}, 0, error);
    bool ok = decompressor != NULL;
    for (size_t before = SIZE_MAX; ok && content.length != before;) {
        before = content.length;
        ok = decompressor_read(decompressor, &content, 64 * KIB, error) &&
             (content.length <= LARGEST_TABLE ||
              FAIL(error, ERROR_LIMIT, "the table takes more than %zu MiB", LARGEST_TABLE / MIB));
    }
    decompressor_free(decompressor);
    *bytes = buffer_finish(&content, arena);
    if (!ok) {
        error_prefix(error, "%s", path);
    }
    return ok;
}

static bool read_text(Arena *arena, const char *path, Slice encoding, Slice *text, Error *error)
{
    TRY(read_bytes(arena, path, text, error));
    bool is_unicode = sniff_encoding(*text).length || text_valid_length(*text) == text->length;
    if (!is_unicode && !encoding.length) {
        bool is_text = sniff_check_binary(*text, error);
        if (!is_text) {
            error_prefix(error, "%s", path);
        }
        return is_text;
    }
    FileOptions options = {.format = FORMAT_TSV, .encoding = is_unicode ? SLICE("") : encoding};
    TextCollector collector = {{.feed = collect_text, .line = 1}, buffer_new(LARGEST_TABLE)};
    Input input;
    bool ok =
        input_open(&input, &(FileSource){.bytes = *text, .name = path}, &options, NULL, error) &&
        input_decode(&input, &collector.decoder, error);
    input_close(&input);
    *text = buffer_finish(&collector.text, arena);
    return ok;
}

/* One way to read the text: with quotes as in CSV, or as plain characters. */
typedef struct {
    Arena *arena;
    const TableHeader *header;
    const Decoder *decoder;
    TableRows rows;
    TableRows above;
    size_t filled;    /* Cells under the header's columns. */
    bool lacks_a_key; /* In some row. */
    bool is_read;
    uint64_t end_line; /* Where it failed. */
    Error error;
} ParseAttempt;

static bool take_row(void *context, const Slices *cells, Error *error)
{
    ParseAttempt *parse = context;
    TableRow row = {.line = parse->decoder->line};
    for (size_t i = 0; i < cells->count; i++) {
        LIST_PUSH(parse->arena, &row.cells, arena_copy(parse->arena, slice_trim(cells->items[i])));
    }
    if (row.line < parse->header->line) {
        LIST_PUSH(parse->arena, &parse->above, row);
    } else if (row.line > parse->header->line) {
        size_t key = parse->header->keys.items[0];
        size_t width = parse->header->names.count;
        parse->filled += cells->count < width ? cells->count : width;
        parse->lacks_a_key |= key >= cells->count || !row.cells.items[key].length;
        LIST_PUSH(parse->arena, &parse->rows, row);
    }
    return arena_reserve(parse->arena, error);
}

static void parse_rows(ParseAttempt *parse, Slice text, bool has_quoting)
{
    Decoder *decoder = csv_reader_new(parse->header->separator, take_row, parse);
    if (!has_quoting) {
        csv_reader_ignore_quotes(decoder);
    }
    parse->decoder = decoder;
    parse->is_read = decoder->feed(decoder, text, true, &parse->error);
    parse->end_line = decoder->line;
    decoder_free(decoder);
}

/* Spreadsheets quote the cells of a TSV file, and scripts do not. The quotes are taken for text if
 * they are not valid as quoting, or if two of them would swallow cells or rows that make sense. */
static bool has_plain_quotes(const ParseAttempt *quoted, const ParseAttempt *plain)
{
    return plain->is_read && !plain->lacks_a_key &&
           (!quoted->is_read || plain->filled > quoted->filled);
}

static bool check_rows(const char *path, const ParseAttempt *parse, Error *error)
{
    for (size_t i = 0; i < parse->above.count; i++) {
        const TableRow *row = &parse->above.items[i];
        /* That one is Excel's note of the separator. */
        if (!slice_starts_with(row->cells.items[0], SLICE("sep="))) {
            log_line(LOG_LEVEL_WARNING,
                     "%s, line %" PRIu64 ": this stands above the header, and is not part of the "
                     "table",
                     path, row->line);
        }
    }
    for (size_t i = 0; i < parse->rows.count; i++) {
        const TableRow *row = &parse->rows.items[i];
        for (size_t j = parse->header->names.count; j < row->cells.count; j++) {
            if (!row->cells.items[j].length) {
                continue;
            }
            Error surplus = {0};
            error_set(&surplus, ERROR_INPUT,
                      "%s, line %" PRIu64 ": column %zu holds \"%.*s\", but has no name in the "
                      "header",
                      path, row->line, j + 1, SLICE_ARGS(text_excerpt(row->cells.items[j], 60)));
            /* A comma too many is usually part of a cell, and has shifted the rest of the row. */
            TRY(parse->header->separator == '\t' ||
                FAIL(error, ERROR_INPUT, "%s; quote a cell that holds the separator",
                     surplus.message));
            log_line(LOG_LEVEL_WARNING, "%s; it is left out", surplus.message);
            break;
        }
    }
    return true;
}

static bool find_header(Arena *arena, const char *path, Slice text, const char *key,
                        TableHeader *header, Error *error)
{
    if (memchr(text.data, '\0', text.length)) {
        return FAIL(error, ERROR_INPUT, "%s is not text; save it as CSV or TSV", path);
    }
    if (!table_header_find(arena, text, true, &(FileOptions){.key = slice_of(key)}, header,
                           error)) {
        return FAIL(error, ERROR_INPUT,
                    "%s, line 1: expected the headings of the columns, of which one is \"%s\", "
                    "with tabs, commas or semicolons between them",
                    path, key);
    }
    /* A single column has no separator to go by, and its cells may hold commas. */
    if (header->names.count == 1) {
        header->separator = '\t';
    }
    for (size_t i = 0; i < header->names.count; i++) {
        Slice name = header->names.items[i];
        if (name.length && slices_find(&header->names, name) < i) {
            log_line(LOG_LEVEL_WARNING, "%s: two columns are called \"%.*s\"; the first is read",
                     path, SLICE_ARGS(text_excerpt(name, 60)));
            break;
        }
    }
    return true;
}

bool small_table_read(Arena *arena, const char *path, Slice encoding, const char *key,
                      SmallTable *table, Error *error)
{
    Slice text;
    TRY(read_text(arena, path, encoding, &text, error) &&
        find_header(arena, path, text, key, &table->header, error));
    ParseAttempt quoted = {.arena = arena, .header = &table->header};
    ParseAttempt plain = quoted;
    parse_rows(&quoted, text, true);
    if (table->header.separator == '\t' && memchr(text.data, '"', text.length)) {
        parse_rows(&plain, text, false);
    }
    const ParseAttempt *chosen = has_plain_quotes(&quoted, &plain) ? &plain : &quoted;
    if (!chosen->is_read) {
        *error = chosen->error;
        error_prefix(error, "%s, line %" PRIu64, path, chosen->end_line);
        return false;
    }
    if (chosen == &plain) {
        log_line(LOG_LEVEL_WARNING,
                 "%s: not all of its quotes enclose a cell, so every quote is kept as text", path);
    }
    table->rows = chosen->rows;
    return check_rows(path, chosen, error);
}

static size_t find_column(const SmallTable *table, const char *name)
{
    for (size_t i = 0; i < table->header.names.count; i++) {
        if (slice_equal_ignoring_case(table->header.names.items[i], slice_of(name))) {
            return i;
        }
    }
    return SLICE_NOT_FOUND;
}

bool small_table_has_column(const SmallTable *table, const char *name)
{
    return find_column(table, name) != SLICE_NOT_FOUND;
}

Slice small_table_cell(const SmallTable *table, const TableRow *row, const char *name)
{
    size_t column = find_column(table, name);
    return column < row->cells.count ? row->cells.items[column] : SLICE("");
}
