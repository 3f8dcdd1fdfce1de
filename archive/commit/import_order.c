#include "archive/commit/import_order.h"

#include "base/log.h"
#include "base/memory.h"
#include "rdf/text.h"

#include <stdlib.h>
#include <strings.h>

#define ADVICE "give the files oldest first with --in-order, or list them in a --versions table"

typedef struct {
    ImportFile file;
    size_t given;  /* Its place on the command line. */
    Slice release; /* The label less a suffix such as "-rc1". */
} NamedFile;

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

/* Takes a run of digits, or of anything else; either may be empty. */
static Slice take_run(Slice *rest, bool of_digits)
{
    size_t length = 0;
    while (length < rest->length && byte_is_digit(rest->data[length]) == of_digits) {
        length++;
    }
    Slice run = slice_take(*rest, length);
    *rest = slice_drop(*rest, length);
    return run;
}

static Slice take_number(Slice *rest)
{
    take_run(rest, false);
    return take_run(rest, true);
}

static bool has_number(Slice text)
{
    return take_number(&text).length > 0;
}

static Slice without_zeros(Slice digits)
{
    while (digits.length > 1 && digits.data[0] == '0') {
        digits = slice_drop(digits, 1);
    }
    return digits;
}

/* By value, however long. An absent number comes first. */
static int compare_numbers(Slice a, Slice b)
{
    a = without_zeros(a);
    b = without_zeros(b);
    return a.length != b.length ? (a.length > b.length) - (a.length < b.length)
                                : slice_compare(a, b);
}

/* By the numbers alone, whatever stands between them. */
static int compare_all_numbers(Slice a, Slice b)
{
    int order = 0;
    while (!order && (a.length || b.length)) {
        order = compare_numbers(take_number(&a), take_number(&b));
    }
    return order;
}

/* The first runs in which two names differ. */
typedef struct {
    int order;
    bool is_number;
    bool follows_number;
    bool follows_point;
    bool ends_a;
    Slice a;
    Slice b;
} Contrast;

/* Unlike strverscmp(), which puts 7.01 before 7.0. */
static Contrast contrast(Slice a, Slice b)
{
    Contrast found = {0};
    while (a.length || b.length) {
        found.a = take_run(&a, found.is_number);
        found.b = take_run(&b, found.is_number);
        found.order =
            found.is_number ? compare_numbers(found.a, found.b) : slice_compare(found.a, found.b);
        if (found.order) {
            found.ends_a = !a.length;
            break;
        }
        found.follows_point = found.follows_number && slice_equal(found.a, SLICE("."));
        found.follows_number |= found.is_number;
        found.is_number = !found.is_number;
    }
    return found;
}

static int compare_entries(const void *first, const void *second)
{
    const NamedFile *a = first;
    const NamedFile *b = second;
    int order = contrast(a->release, b->release).order;
    if (!order) {
        order = (a->release.length == a->file.label.length) -
                (b->release.length == b->file.label.length);
    }
    order = order ? order : contrast(a->file.label, b->file.label).order;
    return order ? order : (a->given > b->given) - (a->given < b->given);
}

/* A date such as 31-01-2024 or 01.31.2024, as a number that sorts, for each way to read it: day
 * first, and month first. A way that gives no date is 0. */
static bool find_year_last_date(Slice label, uint64_t dates[2])
{
    while (label.length) {
        Slice fields[3] = {take_number(&label)};
        Slice rest = label;
        Slice gap = take_run(&rest, false);
        fields[1] = take_run(&rest, true);
        bool is_same_gap = slice_equal(gap, take_run(&rest, false));
        fields[2] = take_run(&rest, true);
        uint64_t n[3];
        if (gap.length != 1 || !is_same_gap || fields[2].length != 4 ||
            !slice_to_unsigned(fields[0], &n[0]) || !slice_to_unsigned(fields[1], &n[1]) ||
            !slice_to_unsigned(fields[2], &n[2]) || n[2] < 1970 || n[2] > 2099) {
            continue;
        }
        for (size_t way = 0; way < 2; way++) {
            uint64_t day = n[way];
            uint64_t month = n[!way];
            bool is_date = day >= 1 && day <= 31 && month >= 1 && month <= 12;
            dates[way] = is_date ? n[2] * 10000 + month * 100 + day : 0;
        }
        return dates[0] || dates[1];
    }
    return false;
}

static bool has_dates_in_another_order(Slice a, Slice b)
{
    uint64_t first[2];
    uint64_t second[2];
    return find_year_last_date(a, first) && find_year_last_date(b, second) &&
           ((second[0] && first[0] > second[0]) || (second[1] && first[1] > second[1]));
}

/* 7.02 follows 7.1 if those are whole numbers, and precedes it if they are decimals. */
static bool has_decimals_in_another_order(const Contrast *found)
{
    return found->follows_point && found->b.length > 1 && found->b.data[0] == '0' &&
           slice_compare(found->a, found->b) > 0;
}

/* As in 1.0 and 1.0.1, 1.0 and 1.0-fixed, or 1.0a and 1.0b. */
static bool differ_by_suffix(const Contrast *found)
{
    bool are_letters = found->a.length == 1 && found->b.length == 1 &&
                       byte_is_letter(found->a.data[0]) && byte_is_letter(found->b.data[0]);
    return found->follows_number &&
           (are_letters || (found->ends_a && slice_starts_with(found->b, found->a)));
}

/* Why `b` may not be the later of the two, or NULL. Sets `is_alphabetical` if only letters and the
 * command line say that it is, which a shell's wildcard makes agree whatever the truth. */
static const char *find_doubt(const NamedFile *a, const NamedFile *b, bool *is_alphabetical)
{
    Contrast found = contrast(a->release, b->release);
    if (!found.order) {
        bool is_told = contrast(a->file.label, b->file.label).order != 0;
        return is_told ? NULL : "they have the same numbers";
    }
    if (has_dates_in_another_order(a->release, b->release)) {
        return "their dates have the year last";
    }
    if (found.is_number) {
        return has_decimals_in_another_order(&found) ? "their numbers may be decimals" : NULL;
    }
    if (differ_by_suffix(&found)) {
        return NULL;
    }
    int by_numbers = has_number(a->release) && has_number(b->release)
                         ? compare_all_numbers(a->release, b->release)
                         : 0;
    if (by_numbers > 0) {
        return "their letters say one thing and their numbers another";
    }
    /* After a number the letters may be a month's name, which would outweigh the day's number. */
    if (by_numbers < 0 && !found.follows_number) {
        return NULL;
    }
    *is_alphabetical = true;
    return a->given > b->given ? "only their letters tell them apart" : NULL;
}

bool import_order_sort(Arena *arena, ImportFiles *files, Error *error)
{
    NamedFile *entries = ARENA_ARRAY(arena, NamedFile, files->count);
    for (size_t i = 0; i < files->count; i++) {
        Slice label = files->items[i].label;
        entries[i] = (NamedFile){files->items[i], i, slice_take(label, find_prerelease(label))};
    }
    qsort(entries, files->count, sizeof *entries, compare_entries);
    const NamedFile *alphabetical = NULL;
    for (size_t i = 0; i < files->count; i++) {
        bool is_alphabetical = false;
        const char *doubt = i ? find_doubt(&entries[i - 1], &entries[i], &is_alphabetical) : NULL;
        if (doubt) {
            return FAIL(error, ERROR_INPUT,
                        "cannot tell whether \"%s\" or \"%s\" comes first, as %s; " ADVICE,
                        entries[i - 1].file.label.data, entries[i].file.label.data, doubt);
        }
        alphabetical = is_alphabetical && !alphabetical ? &entries[i] : alphabetical;
        files->items[i] = entries[i].file;
    }
    if (alphabetical) {
        log_line(LOG_LEVEL_WARNING,
                 "only the alphabet puts \"%s\" before \"%s\"; for another order, " ADVICE,
                 alphabetical[-1].file.label.data, alphabetical->file.label.data);
    }
    return true;
}
