/* Which files an import takes, in which order and under which labels. */
#include "archive/import.h"

#include "archive/names.h"
#include "base/log.h"
#include "base/map.h"
#include "base/memory.h"
#include "rdf/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define LARGEST_TABLE (64 * MIB)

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

/* Where a suffix such as "-rc1" starts, which makes a label precede the release that it names; or
 * the label's length. */
static size_t find_prerelease(Slice label)
{
    static const char *const words[] = {"alpha", "beta", "dev", "pre", "rc", "snapshot"};
    for (size_t i = 1; i < label.length; i++) {
        size_t start = i + (strchr("-._~", label.data[i]) != NULL);
        for (size_t j = 0; byte_is_digit(label.data[i - 1]) && j < COUNT_OF(words); j++) {
            if (strncasecmp(label.data + start, words[j], strlen(words[j])) == 0) {
                return i;
            }
        }
    }
    return label.length;
}

static int compare_labels(const void *first, const void *second)
{
    Slice a = ((const ImportFile *)first)->label;
    Slice b = ((const ImportFile *)second)->label;
    Arena arena = {0};
    Slice release_a = arena_copy(&arena, slice_take(a, find_prerelease(a)));
    Slice release_b = arena_copy(&arena, slice_take(b, find_prerelease(b)));
    int order = strverscmp(release_a.data, release_b.data);
    arena_free(&arena);
    if (order == 0) {
        order = (release_a.length == a.length) - (release_b.length == b.length);
    }
    return order ? order : strverscmp(a.data, b.data);
}

bool import_list_paths(Arena *arena, const Slices *paths, ImportFiles *files, Error *error)
{
    for (size_t i = 0; i < paths->count; i++) {
        LIST_PUSH(arena, files,
                  (ImportFile){.path = arena_copy(arena, paths->items[i]),
                               .label = label_of(arena, paths->items[i], false)});
    }
    bool is_by_folder = find_repeat(arena, files) != NULL;
    for (size_t i = 0; is_by_folder && i < files->count; i++) {
        files->items[i].label = label_of(arena, files->items[i].path, true);
    }
    if (files->count) {
        qsort(files->items, files->count, sizeof *files->items, compare_labels);
    }
    return check_files(arena, files, error);
}

static bool read_text(Arena *arena, const char *path, Slice *text, Error *error)
{
    FILE *file = fopen(path, "re");
    if (!file) {
        return FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    Buffer content = buffer_new(LARGEST_TABLE);
    char block[4096];
    for (size_t size; !content.overflowed && (size = fread(block, 1, sizeof block, file)) > 0;) {
        buffer_append(&content, (Slice){block, size});
    }
    bool ok =
        (!ferror(file) || FAIL(error, ERROR_INPUT, "cannot read %s: %s", path, strerror(errno))) &&
        buffer_check(&content, "the table of versions", error);
    fclose(file);
    *text = buffer_finish(&content, arena);
    if (slice_starts_with(*text, SLICE("\xEF\xBB\xBF"))) {
        *text = slice_drop(*text, 3);
    }
    return ok;
}

/* The cell of `row` under the heading `name`; empty if there is none. */
static Slice cell(Arena *arena, Slice header, Slice row, const char *name)
{
    while (header.length) {
        Slice value = slice_trim(slice_split(&row, '\t'));
        if (slice_equal_ignoring_case(slice_trim(slice_split(&header, '\t')), slice_of(name))) {
            return arena_copy(arena, value);
        }
    }
    return SLICE("");
}

static bool read_row(Arena *arena, Slice table, Slice header, Slice row, ImportFile *file,
                     Error *error)
{
    Slice date = cell(arena, header, row, "date");
    Instant end_of_day;
    *file = (ImportFile){.path = cell(arena, header, row, "file"),
                         .label = cell(arena, header, row, "label"),
                         .has_date = date.length > 0,
                         .author = cell(arena, header, row, "author"),
                         .message = cell(arena, header, row, "message")};
    if (!file->path.length) {
        return FAIL(error, ERROR_INPUT, "the row names no file");
    }
    if (date.length && !instant_parse(date, &file->date, &end_of_day)) {
        return FAIL(error, ERROR_INPUT,
                    "\"%s\" is no date; write 2024-02-10 or 2024-02-10T09:30:00Z", date.data);
    }
    if (!file->label.length) {
        file->label = label_of(arena, file->path, false);
    }
    Slice folder = table;
    if (file->path.data[0] != '/' && split_last(&folder, '/').length < table.length) {
        file->path = arena_format(arena, "%.*s/%s", SLICE_ARGS(folder), file->path.data);
    }
    return true;
}

bool import_list_table(Arena *arena, const char *path, ImportFiles *files, Error *error)
{
    Slice text;
    TRY(read_text(arena, path, &text, error));
    Slice header = slice_split(&text, '\n');
    if (!cell(arena, header, header, "file").length) {
        return FAIL(
            error, ERROR_INPUT,
            "%s, line 1: expected the headings label, date and file, with tabs between them", path);
    }
    if (!cell(arena, header, header, "date").length) {
        log_line(LOG_LEVEL_WARNING, "%s has no column \"date\", so its versions are dated now",
                 path);
    }
    for (size_t line = 2; text.length; line++) {
        Slice row = slice_split(&text, '\n');
        ImportFile file;
        if (!slice_trim(row).length) {
            continue;
        }
        if (!read_row(arena, slice_of(path), header, row, &file, error)) {
            error_prefix(error, "%s, line %zu", path, line);
            return false;
        }
        LIST_PUSH(arena, files, file);
    }
    return files->count ? check_files(arena, files, error)
                        : FAIL(error, ERROR_INPUT, "%s lists no versions", path);
}
