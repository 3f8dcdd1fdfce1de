/* SPARQL's operators, built-in functions and aggregates. */
#pragma once

#include "base/slice.h"

typedef enum {
    /* Operators. OR and AND take two or more arguments; IN takes the value, then the list. */
    BUILTIN_OR,
    BUILTIN_AND,
    BUILTIN_EQUAL,
    BUILTIN_NOT_EQUAL,
    BUILTIN_LESS,
    BUILTIN_GREATER,
    BUILTIN_LESS_OR_EQUAL,
    BUILTIN_GREATER_OR_EQUAL,
    BUILTIN_IN,
    BUILTIN_NOT_IN,
    BUILTIN_ADD,
    BUILTIN_SUBTRACT,
    BUILTIN_MULTIPLY,
    BUILTIN_DIVIDE,
    BUILTIN_NOT,
    BUILTIN_UNARY_PLUS,
    BUILTIN_UNARY_MINUS,
    /* Functions. URI and isURI are read as IRI and isIRI. */
    BUILTIN_STR,
    BUILTIN_LANG,
    BUILTIN_LANGMATCHES,
    BUILTIN_DATATYPE,
    BUILTIN_BOUND,
    BUILTIN_IRI,
    BUILTIN_BNODE,
    BUILTIN_RAND,
    BUILTIN_ABS,
    BUILTIN_CEIL,
    BUILTIN_FLOOR,
    BUILTIN_ROUND,
    BUILTIN_CONCAT,
    BUILTIN_SUBSTR,
    BUILTIN_STRLEN,
    BUILTIN_REPLACE,
    BUILTIN_UCASE,
    BUILTIN_LCASE,
    BUILTIN_ENCODE_FOR_URI,
    BUILTIN_CONTAINS,
    BUILTIN_STRSTARTS,
    BUILTIN_STRENDS,
    BUILTIN_STRBEFORE,
    BUILTIN_STRAFTER,
    BUILTIN_YEAR,
    BUILTIN_MONTH,
    BUILTIN_DAY,
    BUILTIN_HOURS,
    BUILTIN_MINUTES,
    BUILTIN_SECONDS,
    BUILTIN_TIMEZONE,
    BUILTIN_TZ,
    BUILTIN_NOW,
    BUILTIN_UUID,
    BUILTIN_STRUUID,
    BUILTIN_MD5,
    BUILTIN_SHA1,
    BUILTIN_SHA256,
    BUILTIN_SHA384,
    BUILTIN_SHA512,
    BUILTIN_COALESCE,
    BUILTIN_IF,
    BUILTIN_STRLANG,
    BUILTIN_STRDT,
    BUILTIN_SAME_TERM,
    BUILTIN_IS_IRI,
    BUILTIN_IS_BLANK,
    BUILTIN_IS_LITERAL,
    BUILTIN_IS_NUMERIC,
    BUILTIN_REGEX,
    /* Aggregates. COUNT(*) has no argument. */
    BUILTIN_COUNT,
    BUILTIN_SUM,
    BUILTIN_MIN,
    BUILTIN_MAX,
    BUILTIN_AVG,
    BUILTIN_SAMPLE,
    BUILTIN_GROUP_CONCAT,
    BUILTIN_TOTAL,
} Builtin;

typedef enum {
    NOTATION_INFIX,
    NOTATION_PREFIX,
    NOTATION_FUNCTION,
    NOTATION_AGGREGATE,
} Notation;

#define ANY_NUMBER SIZE_MAX

typedef struct {
    Slice name;
    size_t fewest_arguments;
    size_t most_arguments;
    Notation notation;
    bool is_volatile; /* The same arguments may give another value next time. */
} BuiltinInfo;

const BuiltinInfo *builtin_info(Builtin builtin);

/* Finds the function or aggregate called `name`, in any case. */
bool builtin_find(Slice name, Builtin *builtin);
