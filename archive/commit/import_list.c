/* Which files an import takes, in which order and under which labels. */
#include "archive/commit/import.h"

#include "archive/commit/import_date.h"
#include "archive/commit/import_order.h"
#include "archive/model/names.h"
#include "base/log.h"
#include "base/map.h"
#include "base/memory.h"
#include "rdf/tables/small_table.h"
#include "rdf/text.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

/* Splits at the last `separator`: returns what follows it, and leaves what precedes it. */
static Slice split_last(Slice *text, char separator)
{
    const char *found = text->length ? memrchr(text->data, separator, text->length) : NULL;
    size_t length = found ? (size_t)(found - text->data) : 0;
    Slice last = slice_drop(*text, found ? length + 1 : 0);
    *text = slice_take(*text, length);
    return last;
}

static Slice without_extensions(Slice path)
{
    static const Slice compressed[] = {SLICE_INIT(".gz"), SLICE_INIT(".bz2"), SLICE_INIT(".xz")};
    for (size_t i = 0; i < COUNT_OF(compressed); i++) {
        if (slice_ends_with(path, compressed[i])) {
            path.length -= compressed[i].length;
        }
    }
    Slice stem = path;
    Slice extension = split_last(&stem, '.');
    bool is_word = stem.length && !slice_ends_with(stem, SLICE("/")) && extension.length &&
                   byte_is_letter(extension.data[0]) &&
                   slice_find(extension, SLICE("/")) == SLICE_NOT_FOUND;
    return is_word ? stem : path;
}

static Slice label_of(Arena *arena, Slice path, bool is_by_folder)
{
    Slice rest = without_extensions(path);
    Slice name = split_last(&rest, '/');
    return arena_copy(arena, is_by_folder && rest.length ? split_last(&rest, '/') : name);
}

/* The later of two files with one label, or NULL. */
static const ImportFile *find_repeat(Arena *arena, const ImportFiles *files)
{
    Map labels = {0};
    for (size_t i = 0; i < files->count; i++) {
        if (!map_put(arena, &labels, files->items[i].label, files)) {
            return &files->items[i];
        }
    }
    return NULL;
}

/* So that a slip in the last row does not show only after all the others are archived. */
static bool check_files(Arena *arena, const ImportFiles *files, Error *error)
{
    const ImportFile *repeat = find_repeat(arena, files);
    if (repeat) {
        return FAIL(error, ERROR_INPUT,
                    "%s would be the second version with the label \"%s\"; give each its own in a "
                    "--versions table",
                    repeat->path.data, repeat->label.data);
    }
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->items[i].path.data;
        struct stat status;
        if (access(path, R_OK) != 0 || stat(path, &status) != 0) {
            return FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
        }
        if (S_ISDIR(status.st_mode)) {
            return FAIL(error, ERROR_INPUT, "%s is a folder; name the files in it", path);
        }
        if (!name_check("label", files->items[i].label, error)) {
            error_prefix(error, "%s", path);
            return false;
        }
    }
    return true;
}

bool import_list_paths(Arena *arena, const Slices *paths, bool keeps_order, ImportFiles *files,
                       Error *error)
{
    for (size_t i = 0; i < paths->count; i++) {
        LIST_PUSH(arena, files,
                  (ImportFile){.path = arena_copy(arena, paths->items[i]),
                               .label = label_of(arena, paths->items[i], false)});
    }
    bool is_by_folder = find_repeat(arena, files) != NULL;
    for (size_t i = 0; i < files->count; i++) {
        ImportFile *file = &files->items[i];
        if (is_by_folder) {
            file->label = label_of(arena, file->path, true);
        }
        file->date_source =
            import_date_in_text(file->label, &file->date) ? DATED_BY_NAME : DATED_NOW;
    }
    return check_files(arena, files, error) &&
           (keeps_order || import_order_sort(arena, files, error));
}

static bool read_row(Arena *arena, Slice table_path, const SmallTable *table, const TableRow *row,
                     ImportFile *file, Error *error)
{
    Slice date = small_table_cell(table, row, "date");
    Instant end_of_day;
    *file = (ImportFile){.path = arena_copy(arena, small_table_cell(table, row, "file")),
                         .label = arena_copy(arena, small_table_cell(table, row, "label")),
                         .is_listed = true,
                         .date_source = date.length ? DATED_BY_LIST : DATED_NOW,
                         .author = arena_copy(arena, small_table_cell(table, row, "author")),
                         .message = arena_copy(arena, small_table_cell(table, row, "message"))};
    if (!file->path.length) {
        return FAIL(error, ERROR_INPUT, "the row names no file");
    }
    if (!text_check("label", file->label, error) || !text_check("author", file->author, error) ||
        !text_check("message", file->message, error)) {
        return FAIL(error, ERROR_INPUT,
                    "%s; name the table's encoding, as in --encoding windows-1252", error->message);
    }
    if (date.length && !instant_parse(date, &file->date, &end_of_day)) {
        return FAIL(error, ERROR_INPUT,
                    "\"%.*s\" is no date that can be read; write it year first, as 2024-02-10 or "
                    "2024-02-10T09:30:00Z",
                    SLICE_ARGS(text_excerpt(date, 60)));
    }
    if (!file->label.length) {
        file->label = label_of(arena, file->path, false);
    }
    Slice folder = table_path;
    if (file->path.data[0] != '/' && split_last(&folder, '/').length < table_path.length) {
        file->path = arena_format(arena, "%.*s/%s", SLICE_ARGS(folder), file->path.data);
    }
    return true;
}

bool import_list_table(Arena *arena, const char *path, Slice encoding, ImportFiles *files,
                       Error *error)
{
    SmallTable table;
    TRY(small_table_read(arena, path, encoding, "file", &table, error));
    bool has_dates = small_table_has_column(&table, "date");
    if (!has_dates) {
        log_line(LOG_LEVEL_WARNING,
                 "%s has no column \"date\", so its versions are dated now, and queries by time "
                 "will not find them in the past",
                 path);
    }
    for (size_t i = 0; i < table.rows.count; i++) {
        const TableRow *row = &table.rows.items[i];
        ImportFile file;
        if (!read_row(arena, slice_of(path), &table, row, &file, error)) {
            error_prefix(error, "%s, line %" PRIu64, path, row->line);
            return false;
        }
        if (has_dates && file.date_source == DATED_NOW) {
            log_line(LOG_LEVEL_WARNING,
                     "%s, line %" PRIu64 ": the row has no date, so its version is dated now", path,
                     row->line);
        }
        LIST_PUSH(arena, files, file);
    }
    return files->count ? check_files(arena, files, error)
                        : FAIL(error, ERROR_INPUT, "%s lists no versions", path);
}
