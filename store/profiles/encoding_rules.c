#include "store/profiles/encoding_rules.h"

#include "base/memory.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <math.h>
#include <pthread.h>
#include <regex.h>
#include <stdlib.h>

#define INTEGER "[+-]?0*[0-9]{1,18}"
#define FLOATING "[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]+)?"
#define ZONE "(Z|[+-][0-9]{2}:[0-9]{2})?"
#define DATE "[0-9]{4}-[0-9]{2}-[0-9]{2}"
#define NOTHING NULL

/* The datatypes that Virtuoso 7.2.5 converts, each with the lexical forms that it was seen to take
 * alike in updates and in bulk loads. NaN upsets its indexes, as does one date with and without a
 * zone; INF is no number to it, it reads a duration as a number or crashes, it refuses a time in an
 * update, and it prints a year before 1 CE wrongly. */
static const struct {
    Slice datatype;
    const char *safe_forms;
} CONVERTED[] = {
    {SLICE_INIT(XSD "integer"), INTEGER},
    {SLICE_INIT(XSD "decimal"), "[+-]?([0-9]{1,39}(\\.[0-9]*)?|\\.[0-9]+)"},
    {SLICE_INIT(XSD "double"), FLOATING},
    {SLICE_INIT(XSD "float"), FLOATING},
    {SLICE_INIT(XSD "boolean"), "true|false|0|1"},
    {SLICE_INIT(XSD "dateTime"), DATE "T[0-9]{2}:[0-9]{2}:[0-9]{2}(\\.[0-9]+)?" ZONE},
    {SLICE_INIT(XSD "date"), DATE},
    {SLICE_INIT(XSD "gYear"), "[0-9]{4}"},
    {SLICE_INIT(XSD "gYearMonth"), "[0-9]{4}-[0-9]{2}"},
    {SLICE_INIT(XSD "long"), INTEGER},
    {SLICE_INIT(XSD "int"), INTEGER},
    {SLICE_INIT(XSD "short"), INTEGER},
    {SLICE_INIT(XSD "byte"), INTEGER},
    {SLICE_INIT(XSD "unsignedLong"), INTEGER},
    {SLICE_INIT(XSD "unsignedInt"), INTEGER},
    {SLICE_INIT(XSD "unsignedShort"), INTEGER},
    {SLICE_INIT(XSD "unsignedByte"), INTEGER},
    {SLICE_INIT(XSD "positiveInteger"), INTEGER},
    {SLICE_INIT(XSD "negativeInteger"), INTEGER},
    {SLICE_INIT(XSD "nonPositiveInteger"), INTEGER},
    {SLICE_INIT(XSD "nonNegativeInteger"), INTEGER},
    {SLICE_INIT(XSD "time"), NOTHING},
    {SLICE_INIT(XSD "duration"), NOTHING},
    {SLICE_INIT(XSD "dayTimeDuration"), NOTHING},
    {SLICE_INIT(XSD "yearMonthDuration"), NOTHING},
    {SLICE_INIT(RDF "XMLLiteral"), NOTHING},
    {SLICE_INIT("http://www.opengis.net/ont/geosparql#wktLiteral"), NOTHING},
    {SLICE_INIT("http://www.openlinksw.com/schemas/virtrdf#Geometry"), NOTHING},
};

#define LANGUAGE_TAG                                                                               \
    "([a-z]{2,3}(-[a-z]{3}){0,3}|[a-z]{4,8})(-[a-z]{4})?(-([a-z]{2}|[0-9]{3}))?"                   \
    "(-([a-z0-9]{5,8}|[0-9][a-z0-9]{3}))*(-[a-wyz0-9](-[a-z0-9]{2,8})+)*(-x(-[a-z0-9]{1,8})+)?"    \
    "|x(-[a-z0-9]{1,8})+"

enum {
    LONGEST_FORM = 127,
    MOST_PACKED_DIGITS = 15,
};

static regex_t safe_forms[COUNT_OF(CONVERTED)];
static regex_t long_integer;
static regex_t language_tag;
static pthread_once_t compilation = PTHREAD_ONCE_INIT;

static void compile(regex_t *regex, const char *pattern, int flags)
{
    Arena arena = {0};
    if (regcomp(regex, arena_format(&arena, "^(%s)$", pattern).data,
                REG_EXTENDED | REG_NOSUB | flags) != 0) {
        abort(); /* The patterns are constants, so memory ran out. */
    }
    arena_free(&arena);
}

static void compile_all(void)
{
    for (size_t i = 0; i < COUNT_OF(CONVERTED); i++) {
        if (CONVERTED[i].safe_forms) {
            compile(&safe_forms[i], CONVERTED[i].safe_forms, 0);
        }
    }
    compile(&long_integer, "[+-]?[0-9]{1,39}", 0);
    compile(&language_tag, LANGUAGE_TAG, REG_ICASE);
}

static bool copy_form(Slice text, char form[LONGEST_FORM + 1])
{
    TRY(text.length > 0 && text.length <= LONGEST_FORM && !memchr(text.data, 0, text.length));
    memcpy(form, text.data, text.length);
    form[text.length] = '\0';
    return true;
}

static bool matches(const regex_t *regex, Slice text)
{
    char form[LONGEST_FORM + 1];
    pthread_once(&compilation, compile_all);
    return copy_form(text, form) && regexec(regex, form, 0, NULL, 0) == 0;
}

static bool overflows_float(const Term *literal)
{
    char form[LONGEST_FORM + 1];
    return slice_equal(literal->datatype, SLICE(XSD "float")) && copy_form(literal->value, form) &&
           isinf(strtof(form, NULL));
}

LiteralFate literal_fate(const Term *literal, bool is_fussy)
{
    if (slice_equal(literal->datatype, SLICE(RDF "langString")) ||
        slice_equal(literal->datatype, SLICE(RDF "dirLangString"))) {
        return LITERAL_AS_SURROGATE;
    }
    for (size_t i = 0; is_fussy && i < COUNT_OF(CONVERTED); i++) {
        if (!slice_equal(literal->datatype, CONVERTED[i].datatype)) {
            continue;
        }
        if (CONVERTED[i].safe_forms && matches(&safe_forms[i], literal->value) &&
            !overflows_float(literal)) {
            return LITERAL_KEPT;
        }
        bool is_long = slice_equal(literal->datatype, SLICE(XSD "integer")) &&
                       matches(&long_integer, literal->value);
        return is_long ? LITERAL_AS_DECIMAL : LITERAL_AS_SURROGATE;
    }
    return LITERAL_KEPT;
}

Slice decimal_trim(Arena *arena, Slice lexical)
{
    Slice number = slice_trim(lexical);
    size_t digits = 0;
    size_t significant = 0;
    size_t points = 0;
    for (size_t i = 0; i < number.length; i++) {
        char c = number.data[i];
        if (byte_is_digit(c)) {
            digits++;
            significant += significant || c != '0';
        } else if (c == '.' ? points++ > 0 : i > 0 || (c != '+' && c != '-')) {
            return lexical;
        }
    }
    if (digits == 0 || significant > MOST_PACKED_DIGITS) {
        return lexical;
    }
    Slice whole = slice_split(&number, '.');
    while (slice_ends_with(number, SLICE("0"))) {
        number.length--;
    }
    return arena_format(arena, "%.*s.%.*s%s", SLICE_ARGS(whole), SLICE_ARGS(number),
                        number.length ? "" : "0");
}

bool language_is_well_formed(Slice tag)
{
    bool is_commonest_kind =
        tag.length == 2 && byte_is_letter(tag.data[0]) && byte_is_letter(tag.data[1]);
    return is_commonest_kind || matches(&language_tag, tag);
}
