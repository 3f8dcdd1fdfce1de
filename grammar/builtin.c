#include "grammar/builtin.h"

#include "base/memory.h"

#include <assert.h>

// clang-format off
#define INFIX(name, most)            {SLICE_INIT(name), 1, most, NOTATION_INFIX, false}
#define PREFIX(name)                 {SLICE_INIT(name), 1, 1, NOTATION_PREFIX, false}
#define FUNCTION(name, fewest, most) {SLICE_INIT(name), fewest, most, NOTATION_FUNCTION, false}
#define VOLATILE(name, most)         {SLICE_INIT(name), 0, most, NOTATION_FUNCTION, true}
#define AGGREGATE(name)              {SLICE_INIT(name), 1, 1, NOTATION_AGGREGATE, false}
// clang-format on

static const BuiltinInfo BUILTINS[BUILTIN_TOTAL] = {
    [BUILTIN_OR] = INFIX("||", ANY_NUMBER),
    [BUILTIN_AND] = INFIX("&&", ANY_NUMBER),
    [BUILTIN_EQUAL] = INFIX("=", 2),
    [BUILTIN_NOT_EQUAL] = INFIX("!=", 2),
    [BUILTIN_LESS] = INFIX("<", 2),
    [BUILTIN_GREATER] = INFIX(">", 2),
    [BUILTIN_LESS_OR_EQUAL] = INFIX("<=", 2),
    [BUILTIN_GREATER_OR_EQUAL] = INFIX(">=", 2),
    [BUILTIN_IN] = INFIX("IN", ANY_NUMBER),
    [BUILTIN_NOT_IN] = INFIX("NOT IN", ANY_NUMBER),
    [BUILTIN_ADD] = INFIX("+", 2),
    [BUILTIN_SUBTRACT] = INFIX("-", 2),
    [BUILTIN_MULTIPLY] = INFIX("*", 2),
    [BUILTIN_DIVIDE] = INFIX("/", 2),
    [BUILTIN_NOT] = PREFIX("!"),
    [BUILTIN_UNARY_PLUS] = PREFIX("+"),
    [BUILTIN_UNARY_MINUS] = PREFIX("-"),
    [BUILTIN_STR] = FUNCTION("STR", 1, 1),
    [BUILTIN_LANG] = FUNCTION("LANG", 1, 1),
    [BUILTIN_LANGMATCHES] = FUNCTION("LANGMATCHES", 2, 2),
    [BUILTIN_DATATYPE] = FUNCTION("DATATYPE", 1, 1),
    [BUILTIN_BOUND] = FUNCTION("BOUND", 1, 1),
    [BUILTIN_IRI] = FUNCTION("IRI", 1, 1),
    [BUILTIN_BNODE] = VOLATILE("BNODE", 1),
    [BUILTIN_RAND] = VOLATILE("RAND", 0),
    [BUILTIN_ABS] = FUNCTION("ABS", 1, 1),
    [BUILTIN_CEIL] = FUNCTION("CEIL", 1, 1),
    [BUILTIN_FLOOR] = FUNCTION("FLOOR", 1, 1),
    [BUILTIN_ROUND] = FUNCTION("ROUND", 1, 1),
    [BUILTIN_CONCAT] = FUNCTION("CONCAT", 0, ANY_NUMBER),
    [BUILTIN_SUBSTR] = FUNCTION("SUBSTR", 2, 3),
    [BUILTIN_STRLEN] = FUNCTION("STRLEN", 1, 1),
    [BUILTIN_REPLACE] = FUNCTION("REPLACE", 3, 4),
    [BUILTIN_UCASE] = FUNCTION("UCASE", 1, 1),
    [BUILTIN_LCASE] = FUNCTION("LCASE", 1, 1),
    [BUILTIN_ENCODE_FOR_URI] = FUNCTION("ENCODE_FOR_URI", 1, 1),
    [BUILTIN_CONTAINS] = FUNCTION("CONTAINS", 2, 2),
    [BUILTIN_STRSTARTS] = FUNCTION("STRSTARTS", 2, 2),
    [BUILTIN_STRENDS] = FUNCTION("STRENDS", 2, 2),
    [BUILTIN_STRBEFORE] = FUNCTION("STRBEFORE", 2, 2),
    [BUILTIN_STRAFTER] = FUNCTION("STRAFTER", 2, 2),
    [BUILTIN_YEAR] = FUNCTION("YEAR", 1, 1),
    [BUILTIN_MONTH] = FUNCTION("MONTH", 1, 1),
    [BUILTIN_DAY] = FUNCTION("DAY", 1, 1),
    [BUILTIN_HOURS] = FUNCTION("HOURS", 1, 1),
    [BUILTIN_MINUTES] = FUNCTION("MINUTES", 1, 1),
    [BUILTIN_SECONDS] = FUNCTION("SECONDS", 1, 1),
    [BUILTIN_TIMEZONE] = FUNCTION("TIMEZONE", 1, 1),
    [BUILTIN_TZ] = FUNCTION("TZ", 1, 1),
    [BUILTIN_NOW] = VOLATILE("NOW", 0),
    [BUILTIN_UUID] = VOLATILE("UUID", 0),
    [BUILTIN_STRUUID] = VOLATILE("STRUUID", 0),
    [BUILTIN_MD5] = FUNCTION("MD5", 1, 1),
    [BUILTIN_SHA1] = FUNCTION("SHA1", 1, 1),
    [BUILTIN_SHA256] = FUNCTION("SHA256", 1, 1),
    [BUILTIN_SHA384] = FUNCTION("SHA384", 1, 1),
    [BUILTIN_SHA512] = FUNCTION("SHA512", 1, 1),
    [BUILTIN_COALESCE] = FUNCTION("COALESCE", 0, ANY_NUMBER),
    [BUILTIN_IF] = FUNCTION("IF", 3, 3),
    [BUILTIN_STRLANG] = FUNCTION("STRLANG", 2, 2),
    [BUILTIN_STRDT] = FUNCTION("STRDT", 2, 2),
    [BUILTIN_SAME_TERM] = FUNCTION("sameTerm", 2, 2),
    [BUILTIN_IS_IRI] = FUNCTION("isIRI", 1, 1),
    [BUILTIN_IS_BLANK] = FUNCTION("isBlank", 1, 1),
    [BUILTIN_IS_LITERAL] = FUNCTION("isLiteral", 1, 1),
    [BUILTIN_IS_NUMERIC] = FUNCTION("isNumeric", 1, 1),
    [BUILTIN_REGEX] = FUNCTION("REGEX", 2, 3),
    [BUILTIN_COUNT] = AGGREGATE("COUNT"),
    [BUILTIN_SUM] = AGGREGATE("SUM"),
    [BUILTIN_MIN] = AGGREGATE("MIN"),
    [BUILTIN_MAX] = AGGREGATE("MAX"),
    [BUILTIN_AVG] = AGGREGATE("AVG"),
    [BUILTIN_SAMPLE] = AGGREGATE("SAMPLE"),
    [BUILTIN_GROUP_CONCAT] = AGGREGATE("GROUP_CONCAT"),
};

static const struct {
    Slice name;
    Builtin builtin;
} SYNONYMS[] = {
    {SLICE_INIT("URI"), BUILTIN_IRI},
    {SLICE_INIT("isURI"), BUILTIN_IS_IRI},
};

const BuiltinInfo *builtin_info(Builtin builtin)
{
    assert(builtin < BUILTIN_TOTAL);
    return &BUILTINS[builtin];
}

bool builtin_find(Slice name, Builtin *builtin)
{
    for (Builtin candidate = BUILTIN_STR; candidate < BUILTIN_TOTAL; candidate++) {
        if (slice_equal_ignoring_case(BUILTINS[candidate].name, name)) {
            *builtin = candidate;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(SYNONYMS); i++) {
        if (slice_equal_ignoring_case(SYNONYMS[i].name, name)) {
            *builtin = SYNONYMS[i].builtin;
            return true;
        }
    }
    return false;
}
