#include "rdf/xsd/number.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"

#include <gmp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_DIGITS = 100000,  /* A chain of products doubles the length at each step. */
    QUOTIENT_DIGITS = 18,  /* After the point, as XSD asks of every processor. */
    MACHINE_DIGITS = 18,   /* So many always fit in an int64_t. */
    MOST_REAL_DIGITS = 17, /* So many tell any two doubles apart. */
};

/* Reading */

static bool take_either(Slice *rest, char first, char second)
{
    return slice_accept(rest, first) || slice_accept(rest, second);
}

static void strip_zeros(Number *number)
{
    while (number->whole.length && number->whole.data[0] == '0') {
        number->whole = slice_drop(number->whole, 1);
    }
    while (number->fraction.length && number->fraction.data[number->fraction.length - 1] == '0') {
        number->fraction.length--;
    }
    number->is_negative &= number->whole.length || number->fraction.length;
}

static double read_real(Slice text, NumberType type)
{
    char small[64];
    char *copy = text.length < sizeof small ? small : memory_allocate(text.length + 1, 1);
    memcpy(copy, text.data, text.length);
    copy[text.length] = '\0';
    double real = type == NUMBER_FLOAT ? strtof(copy, NULL) : strtod(copy, NULL);
    if (copy != small) {
        free(copy);
    }
    return real;
}

bool number_parse(Slice text, NumberType type, Number *number)
{
    Slice rest = text;
    *number = (Number){.type = type, .is_negative = slice_starts_with(text, SLICE("-"))};
    take_either(&rest, '-', '+');
    number->whole = slice_split_digits(&rest);
    if (type != NUMBER_INTEGER && slice_accept(&rest, '.')) {
        number->fraction = slice_split_digits(&rest);
    }
    bool has_digits = number->whole.length || number->fraction.length;
    if (number_is_exact(number)) {
        strip_zeros(number);
        return has_digits && !rest.length;
    }
    if (has_digits && take_either(&rest, 'e', 'E')) {
        take_either(&rest, '-', '+');
        TRY(slice_split_digits(&rest).length);
    }
    TRY(has_digits ? !rest.length
                   : slice_equal(text, SLICE("NaN")) ||
                         (text.length <= 4 && text.length && text.data[0] != '.' &&
                          slice_equal(rest, SLICE("INF"))));
    *number = (Number){.type = type, .real = read_real(text, type)};
    return true;
}

/* Writing */

static Slice format_exact(Arena *arena, const Number *number)
{
    char *text = arena_allocate(arena, number->whole.length + number->fraction.length + 4, 1);
    char *end = mempcpy(text, "-", number->is_negative);
    Slice whole = number->whole.length ? number->whole : SLICE("0");
    end = mempcpy(end, whole.data, whole.length);
    if (number->fraction.length) {
        *end++ = '.';
        end = mempcpy(end, number->fraction.data, number->fraction.length);
    }
    return (Slice){text, (size_t)(end - text)};
}

static char *write_zeros(Arena *arena, size_t count)
{
    char *text = arena_allocate(arena, count + 1, 1);
    for (size_t i = 0; i < count; i++) {
        text[i] = '0';
    }
    return text;
}

/* The exact number `digits` / 10^scale. */
static Number scale_digits(Arena *arena, Slice digits, bool is_negative, long scale)
{
    size_t before = scale > (long)digits.length ? (size_t)scale - digits.length : 0;
    size_t after = scale < 0 ? (size_t)-scale : 0;
    size_t length = before + digits.length + after;
    char *text = write_zeros(arena, length);
    memcpy(text + before, digits.data, digits.length);
    size_t point = scale > 0 ? length - (size_t)scale : length;
    Number number = {NUMBER_DECIMAL, is_negative, {text, point}, {text + point, length - point}, 0};
    strip_zeros(&number);
    return number;
}

/* The fewest digits that read back as a finite `number`; the first stands for 10^exponent. */
static Slice shortest_digits(Arena *arena, const Number *number, long *exponent)
{
    char text[40];
    double size = fabs(number->real);
    for (int count = number->type == NUMBER_FLOAT ? 6 : 15; count <= MOST_REAL_DIGITS; count++) {
        snprintf(text, sizeof text, "%.*e", count - 1, size);
        if (read_real(slice_of(text), number->type) == size) {
            break;
        }
    }
    Slice rest = slice_of(text);
    text[1] = text[0];
    Slice digits = slice_drop(slice_split(&rest, 'e'), 1);
    *exponent = strtol(rest.data, NULL, 10);
    while (digits.length > 1 && digits.data[digits.length - 1] == '0') {
        digits.length--;
    }
    return arena_copy(arena, digits);
}

static Number real_to_decimal(Arena *arena, const Number *number)
{
    long exponent = 0;
    Slice digits = shortest_digits(arena, number, &exponent);
    return scale_digits(arena, digits, number->real < 0, (long)digits.length - 1 - exponent);
}

/* Every digit counts: the shortest that read back as 2^62 are not those of 2^62. */
static Number real_to_integer(Arena *arena, double real)
{
    return scale_digits(arena, arena_format(arena, "%.0f", trunc(fabs(real))), real < 0, 0);
}

Slice number_format(Arena *arena, const Number *number)
{
    double real = number->real;
    if (number_is_exact(number)) {
        return format_exact(arena, number);
    }
    if (isnan(real)) {
        return SLICE("NaN");
    }
    if (isinf(real) || real == 0) {
        return slice_drop(real == 0 ? SLICE("-0") : SLICE("-INF"), !signbit(real));
    }
    if (fabs(real) >= 1e-6 && fabs(real) < 1e6) {
        Number decimal = real_to_decimal(arena, number);
        return format_exact(arena, &decimal);
    }
    long exponent = 0;
    Slice digits = shortest_digits(arena, number, &exponent);
    return arena_format(arena, "%s%c.%sE%ld", real < 0 ? "-" : "", digits.data[0],
                        digits.length > 1 ? digits.data + 1 : "0", exponent);
}

Term number_term(Arena *arena, const Number *number)
{
    static const Slice datatypes[] = {
        [NUMBER_INTEGER] = SLICE_INIT(XSD "integer"),
        [NUMBER_DECIMAL] = SLICE_INIT(XSD "decimal"),
        [NUMBER_FLOAT] = SLICE_INIT(XSD "float"),
        [NUMBER_DOUBLE] = SLICE_INIT(XSD "double"),
    };
    return term_typed(number_format(arena, number), datatypes[number->type]);
}

/* Converting and comparing */

static size_t count_digits(const Number *number)
{
    return number->whole.length + number->fraction.length;
}

/* An exact number times 10^scale, which must have at most MACHINE_DIGITS digits. */
static int64_t scaled_machine(const Number *number, size_t scale)
{
    int64_t value = 0;
    for (size_t i = 0; i < number->whole.length; i++) {
        value = value * 10 + (number->whole.data[i] - '0');
    }
    for (size_t i = 0; i < scale; i++) {
        value = value * 10 + (i < number->fraction.length ? number->fraction.data[i] - '0' : 0);
    }
    return number->is_negative ? -value : value;
}

double number_to_double(const Number *number)
{
    /* Both operands of this division are exact in a double, so it rounds only once. */
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (!number_is_exact(number)) {
        return number->real;
    }
    if (count_digits(number) < COUNT_OF(powers)) {
        size_t scale = number->fraction.length;
        return (double)scaled_machine(number, scale) / powers[scale];
    }
    Arena arena = {0};
    double real = read_real(format_exact(&arena, number), NUMBER_DOUBLE);
    arena_free(&arena);
    return real;
}

static double promote(const Number *number, NumberType type)
{
    double real = number_to_double(number);
    return type == NUMBER_FLOAT ? (float)real : real;
}

static NumberType wider_type(const Number *a, const Number *b)
{
    return a->type > b->type ? a->type : b->type;
}

bool number_convert(Arena *arena, Number *number, NumberType type)
{
    if (type >= NUMBER_FLOAT) {
        *number = (Number){.type = type, .real = promote(number, type)};
        return true;
    }
    if (!number_is_exact(number)) {
        TRY(isfinite(number->real));
        *number = type == NUMBER_INTEGER ? real_to_integer(arena, number->real)
                                         : real_to_decimal(arena, number);
    }
    number->type = type;
    if (type == NUMBER_INTEGER) {
        number->fraction.length = 0;
        strip_zeros(number);
    }
    return true;
}

bool number_is_true(const Number *number)
{
    return number_is_exact(number) ? count_digits(number) > 0
                                   : number->real != 0 && !isnan(number->real);
}

Comparison number_compare(const Number *a, const Number *b)
{
    NumberType type = wider_type(a, b);
    if (type >= NUMBER_FLOAT) {
        double x = promote(a, type);
        double y = promote(b, type);
        return isunordered(x, y) ? COMPARISON_UNORDERED : COMPARE(x, y);
    }
    if (a->is_negative != b->is_negative) {
        return a->is_negative ? COMPARISON_LESS : COMPARISON_GREATER;
    }
    int order = COMPARE(a->whole.length, b->whole.length);
    order = order ? order : slice_compare(a->whole, b->whole);
    order = order ? order : slice_compare(a->fraction, b->fraction);
    return a->is_negative ? COMPARE(0, order) : COMPARE(order, 0);
}

/* Arithmetic */

static Number from_machine(Arena *arena, int64_t value, size_t scale)
{
    char digits[24];
    size_t start = sizeof digits;
    for (int64_t rest = llabs(value); rest; rest /= 10) {
        digits[--start] = (char)('0' + rest % 10);
    }
    Slice text = {digits + start, sizeof digits - start};
    return scale_digits(arena, text, value < 0, (long)scale);
}

static void scaled_big(Arena *arena, mpz_t big, const Number *number, size_t scale)
{
    size_t length = 1 + number->whole.length + scale;
    char *digits = write_zeros(arena, length);
    if (number->whole.length) {
        memcpy(digits + 1, number->whole.data, number->whole.length);
    }
    if (number->fraction.length) {
        memcpy(digits + length - scale, number->fraction.data, number->fraction.length);
    }
    mpz_init_set_str(big, digits, 10);
    if (number->is_negative) {
        mpz_neg(big, big);
    }
}

/* The powers of ten that make whole numbers of the operands, and the one that the result has. */
typedef struct {
    size_t a;
    size_t b;
    size_t result;
} Scales;

static Scales choose_scales(Arithmetic operation, const Number *a, const Number *b)
{
    size_t x = a->fraction.length;
    size_t y = b->fraction.length;
    if (operation == ARITHMETIC_MULTIPLY) {
        return (Scales){x, y, x + y};
    }
    size_t least = operation == ARITHMETIC_DIVIDE ? QUOTIENT_DIGITS : y;
    size_t scale = x > least ? x : least;
    return operation == ARITHMETIC_DIVIDE ? (Scales){scale + y, y, scale}
                                          : (Scales){scale, scale, scale};
}

static Number calculate_exact(Arena *arena, Arithmetic operation, const Number *a, const Number *b)
{
    static void (*const operations[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
        [ARITHMETIC_ADD] = mpz_add,
        [ARITHMETIC_SUBTRACT] = mpz_sub,
        [ARITHMETIC_MULTIPLY] = mpz_mul,
        [ARITHMETIC_DIVIDE] = mpz_tdiv_q,
    };
    Scales scales = choose_scales(operation, a, b);
    if (operation != ARITHMETIC_DIVIDE &&
        a->whole.length + scales.a + b->whole.length + scales.b <= MACHINE_DIGITS) {
        int64_t x = scaled_machine(a, scales.a);
        int64_t y = scaled_machine(b, scales.b);
        y = operation == ARITHMETIC_SUBTRACT ? -y : y;
        return from_machine(arena, operation == ARITHMETIC_MULTIPLY ? x * y : x + y, scales.result);
    }
    mpz_t x;
    mpz_t y;
    scaled_big(arena, x, a, scales.a);
    scaled_big(arena, y, b, scales.b);
    operations[operation](x, x, y);
    bool is_negative = mpz_sgn(x) < 0;
    char *text = mpz_get_str(arena_allocate(arena, mpz_sizeinbase(x, 10) + 2, 1), 10, x);
    mpz_clears(x, y, NULL);
    return scale_digits(arena, slice_of(text + is_negative), is_negative, (long)scales.result);
}

static double calculate_real(Arithmetic operation, double x, double y)
{
    switch (operation) {
    case ARITHMETIC_ADD:
        return x + y;
    case ARITHMETIC_SUBTRACT:
        return x - y;
    case ARITHMETIC_MULTIPLY:
        return x * y;
    default:
        return x / y;
    }
}

bool number_calculate(Arena *arena, Arithmetic operation, const Number *a, const Number *b,
                      Number *result)
{
    NumberType type = wider_type(a, b);
    if (type >= NUMBER_FLOAT) {
        double real = calculate_real(operation, promote(a, type), promote(b, type));
        *result = (Number){.type = type, .real = type == NUMBER_FLOAT ? (float)real : real};
        return true;
    }
    TRY(count_digits(a) + count_digits(b) <= MOST_DIGITS);
    TRY(operation != ARITHMETIC_DIVIDE || number_is_true(b));
    *result = calculate_exact(arena, operation, a, b);
    result->type = operation == ARITHMETIC_DIVIDE ? NUMBER_DECIMAL : type;
    return true;
}

static double round_real(double real, Rounding rounding)
{
    double down = floor(real);
    bool goes_up = rounding == ROUNDING_UP || (rounding == ROUNDING_NEAREST && real - down >= 0.5);
    return goes_up ? ceil(real) : down;
}

void number_round(Arena *arena, Number *number, Rounding rounding)
{
    if (!number_is_exact(number)) {
        number->real = round_real(number->real, rounding);
        return;
    }
    if (!number->fraction.length) {
        return;
    }
    int against_half = slice_compare(number->fraction, SLICE("5"));
    bool leaves_zero = rounding == ROUNDING_NEAREST
                           ? against_half > 0 || (against_half == 0 && !number->is_negative)
                           : (rounding == ROUNDING_DOWN) == number->is_negative;
    Number step = {.is_negative = number->is_negative, .whole = {"1", leaves_zero}};
    number->fraction.length = 0;
    *number = calculate_exact(arena, ARITHMETIC_ADD, number, &step);
}

void number_negate(Number *number)
{
    number->real = -number->real;
    number->is_negative = !number->is_negative && count_digits(number);
}
