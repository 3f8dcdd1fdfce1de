#include "archive/commit/import_date.h"

#include "base/memory.h"
#include "base/set.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <stdio.h>

enum {
    DAY = 24 * 60 * 60 * 1000,
    MOST_HEADERS = 1000, /* A file with more is a catalogue of ontologies; the rest are not read. */
};

/* dcterms:created is left out, as it stays the same from release to release. */
static const struct {
    Slice property;
    int rank;
} SOURCES[] = {
    {SLICE_INIT(OWL "versionIRI"), 3},
    {SLICE_INIT(OWL "versionInfo"), 2},
    {SLICE_INIT(DCTERMS "modified"), 1},
    {SLICE_INIT(DCTERMS "issued"), 1},
    {SLICE_INIT(DCTERMS "date"), 1},
    {SLICE_INIT("http://purl.org/dc/elements/1.1/date"), 1},
    {SLICE_INIT("http://purl.org/pav/lastUpdateOn"), 1},
    {SLICE_INIT("http://schema.org/dateModified"), 1},
    {SLICE_INIT("https://schema.org/dateModified"), 1},
};

static bool parse_plausible(Slice text, Instant *date)
{
    Instant end_of_day;
    return instant_parse(text, date, &end_of_day) && *date >= 0 && *date <= clock_now() + DAY;
}

static size_t count_digits(Slice text)
{
    size_t count = 0;
    while (count < text.length && byte_is_digit(text.data[count])) {
        count++;
    }
    return count;
}

static bool starts_with_date(Slice text, Instant *date)
{
    size_t digits = count_digits(text);
    size_t gap = digits == 4; /* Between the fields. */
    if (gap) {
        TRY(count_digits(slice_drop(text, 5)) == 2 && count_digits(slice_drop(text, 8)) == 2 &&
            text.data[4] == text.data[7] && memchr("-_./", text.data[4], 4));
    } else {
        TRY(digits == 8 || digits == 12 || digits == 14); /* A time of day may follow. */
    }
    char iso[sizeof "2024-02-10"];
    snprintf(iso, sizeof iso, "%.4s-%.2s-%.2s", text.data, text.data + 4 + gap,
             text.data + 6 + 2 * gap);
    return parse_plausible(slice_of(iso), date);
}

bool import_date_in_text(Slice text, Instant *date)
{
    while (text.length && !starts_with_date(text, date)) {
        size_t digits = count_digits(text);
        text = slice_drop(text, digits ? digits : 1);
    }
    return text.length > 0;
}

/* The subjects that describe the file, as lines spell them. QUDT and other users of VAEM keep their
 * dates on a resource of its own. */
static bool find_headers(Arena *arena, TripleSet *lines, Set *headers, Error *error)
{
    Cursor cursor;
    TRY(cursor_start(&cursor, lines, error));
    while (cursor.has_line && headers->members.count < MOST_HEADERS) {
        Slice rest = cursor.key;
        Slice subject = slice_split(&rest, ' ');
        Slice predicate = slice_split(&rest, ' ');
        if (slice_equal(predicate, SLICE("<" RDF "type>")) &&
            slice_starts_with(rest, SLICE("<" OWL "Ontology>"))) {
            set_add(arena, headers, arena_copy(arena, subject));
        } else if (slice_equal(
                       predicate,
                       SLICE("<http://www.linkedmodel.org/schema/vaem#hasGraphMetadata>"))) {
            set_add(arena, headers, arena_copy(arena, slice_split(&rest, ' ')));
        }
        TRY(cursor_advance(&cursor, error));
    }
    return true;
}

static void consider(const Triple *triple, HeaderDate *best, int *best_rank)
{
    Slice value = slice_trim(triple->object.value);
    for (size_t i = 0; i < COUNT_OF(SOURCES); i++) {
        int rank = SOURCES[i].rank;
        Instant date = 0;
        /* A version's number is no count of seconds, so only the lowest rank is read whole. */
        if (slice_equal(triple->predicate.value, SOURCES[i].property) &&
            triple->object.kind != TERM_BLANK &&
            ((rank == 1 && parse_plausible(value, &date)) || import_date_in_text(value, &date)) &&
            (rank > *best_rank || (rank == *best_rank && date > best->date))) {
            *best = (HeaderDate){true, date, slice_hash(value)};
            *best_rank = rank;
        }
    }
}

static bool read_headers(Arena *scratch, TripleSet *lines, const Set *headers, HeaderDate *found,
                         Error *error)
{
    int rank = 0;
    Cursor cursor;
    TRY(cursor_start(&cursor, lines, error));
    while (cursor.has_line) {
        Slice rest = cursor.key;
        if (set_contains(headers, slice_split(&rest, ' '))) {
            Triple triple = {0};
            arena_reset(scratch);
            TRY(line_parse(scratch, cursor.line, &triple, error));
            consider(&triple, found, &rank);
        }
        TRY(cursor_advance(&cursor, error));
    }
    return true;
}

bool import_date_in_header(TripleSet *lines, HeaderDate *found, Error *error)
{
    Arena arena = {0};
    Arena scratch = {0};
    Set headers = {0};
    *found = (HeaderDate){0};
    bool ok = find_headers(&arena, lines, &headers, error) &&
              (!headers.members.count || read_headers(&scratch, lines, &headers, found, error));
    arena_free(&scratch);
    arena_free(&arena);
    return ok;
}
