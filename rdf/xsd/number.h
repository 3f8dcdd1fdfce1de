/* XSD numbers. Integers and decimals are exact, at any length that a result may have. */
#pragma once

#include "rdf/term.h"

/* In the order of promotion. */
typedef enum {
    NUMBER_INTEGER,
    NUMBER_DECIMAL,
    NUMBER_FLOAT,
    NUMBER_DOUBLE,
} NumberType;

/* An exact number points into the text that it was read from. */
typedef struct {
    NumberType type;
    bool is_negative; /* Exact, and not zero. */
    Slice whole;      /* Exact: the digits before the point, without leading zeros. */
    Slice fraction;   /* Exact: those after it, without trailing zeros. */
    double real;      /* Float and double. */
} Number;

typedef enum {
    COMPARISON_LESS = -1,
    COMPARISON_EQUAL = 0,
    COMPARISON_GREATER = 1,
    COMPARISON_UNORDERED, /* NaN: every test but "!=" is false. */
    COMPARISON_ERROR,
} Comparison;

#define COMPARE(a, b) ((Comparison)(((a) > (b)) - ((a) < (b))))

typedef enum {
    ARITHMETIC_ADD,
    ARITHMETIC_SUBTRACT,
    ARITHMETIC_MULTIPLY,
    ARITHMETIC_DIVIDE,
} Arithmetic;

typedef enum {
    ROUNDING_DOWN,
    ROUNDING_UP,
    ROUNDING_NEAREST, /* A half goes up. */
} Rounding;

static inline bool number_is_exact(const Number *number)
{
    return number->type <= NUMBER_DECIMAL;
}

/* False if `text` is not a lexical form of `type`. */
bool number_parse(Slice text, NumberType type, Number *number);

double number_to_double(const Number *number);

/* Whether it is neither zero nor NaN. */
bool number_is_true(const Number *number);

Comparison number_compare(const Number *a, const Number *b);

/* The shortest lexical form, which is also what a cast to xsd:string gives. */
Slice number_format(Arena *arena, const Number *number);
Term number_term(Arena *arena, const Number *number);

/* False on an exact division by zero, or a result too long to be meant. `result` may be `a`. */
bool number_calculate(Arena *arena, Arithmetic operation, const Number *a, const Number *b,
                      Number *result);

/* False for NaN or an infinity as an exact type. An integer is cut toward zero. */
bool number_convert(Arena *arena, Number *number, NumberType type);

void number_round(Arena *arena, Number *number, Rounding rounding);
void number_negate(Number *number);
