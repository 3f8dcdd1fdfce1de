#include "rdf/tables/header.h"

#include "rdf/tables/csv_reader.h"
#include "rdf/text.h"

enum {
    ROWS_SEARCHED = 50
};

typedef struct {
    Arena *arena;
    Slice key;
    const Decoder *decoder;
    char separator;
    size_t rows;
    TableHeader best;
    size_t best_width;
    Slices widest; /* The likeliest header, for a message. */
    size_t widest_width;
} HeaderSearch;

static size_t find_column(const Slices *names, Slice name)
{
    size_t column = slices_find(names, name);
    for (size_t i = 0; column == SLICE_NOT_FOUND && i < names->count; i++) {
        column = slice_equal_ignoring_case(names->items[i], name) ? i : column;
    }
    return name.length ? column : SLICE_NOT_FOUND;
}

static bool find_keys(Arena *arena, Slice key, TableHeader *header)
{
    bool is_one_name = find_column(&header->names, key) != SLICE_NOT_FOUND;
    while (key.length) {
        size_t column =
            find_column(&header->names, slice_trim(slice_split(&key, is_one_name ? '\0' : ',')));
        TRY(column != SLICE_NOT_FOUND);
        LIST_PUSH(arena, &header->keys, column);
    }
    return header->keys.count > 0;
}

/* A row of one cell may be a title that happens to be a key's name, so any wider row beats it. */
static bool is_better(const HeaderSearch *search, uint64_t line, size_t width)
{
    if (!search->best_width || (search->best_width == 1) != (width == 1)) {
        return width > search->best_width;
    }
    return line < search->best.line || (line == search->best.line && width > search->best_width);
}

static bool consider_row(void *context, const Slices *cells, Error *error)
{
    (void)error;
    HeaderSearch *search = context;
    TableHeader header = {.separator = search->separator, .line = search->decoder->line};
    size_t width = 0;
    for (size_t i = 0; i < cells->count; i++) {
        LIST_PUSH(search->arena, &header.names,
                  arena_copy(search->arena, slice_trim(cells->items[i])));
        width += header.names.items[i].length > 0;
    }
    if (width > search->widest_width) {
        search->widest = header.names;
        search->widest_width = width;
    }
    if (find_keys(search->arena, search->key, &header) && is_better(search, header.line, width)) {
        search->best = header;
        search->best_width = width;
    }
    return ++search->rows < ROWS_SEARCHED;
}

static bool fail_without_header(const HeaderSearch *search, Error *error)
{
    Buffer names = buffer_new(MIB);
    for (size_t i = 0; i < search->widest.count; i++) {
        Slice name = text_excerpt(search->widest.items[i], 60);
        if (name.length) {
            buffer_format(&names, "%s\"%.*s\"", names.length ? ", " : "; its columns seem to be ",
                          SLICE_ARGS(name));
        }
    }
    if (search->key.length) {
        error_set(error, ERROR_INPUT, "the table has no header with --key \"%.*s\"%s",
                  SLICE_ARGS(search->key), buffer_string(&names));
    } else {
        error_set(error, ERROR_INPUT, "a table needs --key COLUMNS, to tell its rows apart%s",
                  buffer_string(&names));
    }
    buffer_free(&names);
    return false;
}

static bool choose_separators(Slice given, Slice *separators, Error *error)
{
    bool is_tab =
        slice_equal_ignoring_case(given, SLICE("tab")) || slice_equal(given, SLICE("\\t"));
    *separators = is_tab ? SLICE("\t") : given.length ? given : SLICE(",;\t|");
    return is_tab || !given.length || (given.length == 1 && !strchr("\"\r\n", given.data[0])) ||
           FAIL(error, ERROR_USAGE, "--separator takes one ASCII character, or \"tab\"");
}

bool table_header_find(Arena *arena, Slice head, bool is_whole, const FileOptions *options,
                       TableHeader *header, Error *error)
{
    HeaderSearch search = {.arena = arena, .key = options->key};
    Slice separators;
    TRY(choose_separators(options->separator, &separators, error));
    for (size_t i = 0; i < separators.length; i++) {
        Decoder *decoder = csv_reader_new(separators.data[i], consider_row, &search);
        search.decoder = decoder;
        search.separator = separators.data[i];
        search.rows = 0;
        /* Failing is expected of a wrong separator. The right one fails again when it is used. */
        decoder->feed(decoder, head, is_whole, &(Error){0});
        decoder_free(decoder);
    }
    *header = search.best;
    return search.best_width || fail_without_header(&search, error);
}
