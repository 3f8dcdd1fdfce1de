#include "store/profiles/encoding_rules.h"

#include "base/map.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <regex.h>
#include <stdlib.h>

#define LANGUAGE_TAG                                                                               \
    "([a-z]{2,3}(-[a-z]{3}){0,3}|[a-z]{4,8})(-[a-z]{4})?(-([a-z]{2}|[0-9]{3}))?"                   \
    "(-([a-z0-9]{5,8}|[0-9][a-z0-9]{3}))*(-[a-wyz0-9](-[a-z0-9]{2,8})+)*(-x(-[a-z0-9]{1,8})+)?"    \
    "|x(-[a-z0-9]{1,8})+"

enum {
    LONGEST_FORM = 127,
    MOST_PACKED_DIGITS = 15,
};

static Arena compiled_arena;
static Map safe_forms; /* From the text of each pattern of a profile to its regex_t. */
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
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product; product++) {
        for (const ConvertedDatatype *rule = (*product)->converted_datatypes;
             rule && rule->datatype.length; rule++) {
            if (rule->safe_forms && !map_contains(&safe_forms, slice_of(rule->safe_forms))) {
                regex_t *regex = ARENA_NEW(&compiled_arena, regex_t);
                compile(regex, rule->safe_forms, 0);
                map_put(&compiled_arena, &safe_forms, slice_of(rule->safe_forms), regex);
            }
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

static bool is_safe_form(const ConvertedDatatype *rule, Slice lexical)
{
    TRY(rule->safe_forms);
    pthread_once(&compilation, compile_all);
    const regex_t *regex = map_get(&safe_forms, slice_of(rule->safe_forms));
    assert(regex); /* Only the profiles in PRODUCT_PROFILES have converted datatypes. */
    return matches(regex, lexical);
}

static bool overflows_float(const Term *literal)
{
    char form[LONGEST_FORM + 1];
    return slice_equal(literal->datatype, SLICE(XSD "float")) && copy_form(literal->value, form) &&
           isinf(strtof(form, NULL));
}

LiteralEncoding literal_encoding(const Term *literal, const StoreProfile *profile)
{
    if (slice_equal(literal->datatype, SLICE(RDF "langString")) ||
        slice_equal(literal->datatype, SLICE(RDF "dirLangString"))) {
        return LITERAL_AS_SURROGATE;
    }
    for (const ConvertedDatatype *rule = profile->converted_datatypes;
         rule && rule->datatype.length; rule++) {
        if (!slice_equal(literal->datatype, rule->datatype)) {
            continue;
        }
        if (is_safe_form(rule, literal->value) && !overflows_float(literal)) {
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
