#include "executor/functions/value.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"

#include <math.h>

#define INTEGER(name, lowest, highest)                                                             \
    {                                                                                              \
        SLICE_INIT(XSD name), VALUE_NUMBER, NUMBER_INTEGER, .least = (lowest), .most = (highest)   \
    }

static const Datatype DATATYPES[] = {
    INTEGER("integer", NULL, NULL),
    {SLICE_INIT(XSD "decimal"), VALUE_NUMBER, .number_type = NUMBER_DECIMAL},
    {SLICE_INIT(XSD "double"), VALUE_NUMBER, .number_type = NUMBER_DOUBLE},
    {SLICE_INIT(XSD "float"), VALUE_NUMBER, .number_type = NUMBER_FLOAT},
    {SLICE_INIT(XSD "boolean"), .kind = VALUE_BOOLEAN},
    {SLICE_INIT(XSD "string"), .kind = VALUE_STRING},
    {SLICE_INIT(XSD "dateTime"), VALUE_TEMPORAL, .fields = FIELDS_ALL},
    {SLICE_INIT(XSD "date"), VALUE_TEMPORAL, .fields = FIELDS_DATE},
    {SLICE_INIT(XSD "time"), VALUE_TEMPORAL, .fields = FIELD_TIME},
    {SLICE_INIT(XSD "gYear"), VALUE_TEMPORAL, .fields = FIELD_YEAR},
    {SLICE_INIT(XSD "gYearMonth"), VALUE_TEMPORAL, .fields = FIELDS_YEAR_MONTH},
    {SLICE_INIT(XSD "dateTimeStamp"), VALUE_TEMPORAL, .fields = FIELDS_ALL},
    {SLICE_INIT(XSD "duration"), VALUE_DURATION, .fields = FIELDS_ALL},
    {SLICE_INIT(XSD "dayTimeDuration"), VALUE_DURATION, .fields = FIELDS_DAY_TIME},
    {SLICE_INIT(XSD "yearMonthDuration"), VALUE_DURATION, .fields = FIELDS_YEAR_MONTH},
    INTEGER("int", "-2147483648", "2147483647"),
    INTEGER("long", "-9223372036854775808", "9223372036854775807"),
    INTEGER("short", "-32768", "32767"),
    INTEGER("byte", "-128", "127"),
    INTEGER("nonNegativeInteger", "0", NULL),
    INTEGER("positiveInteger", "1", NULL),
    INTEGER("nonPositiveInteger", NULL, "0"),
    INTEGER("negativeInteger", NULL, "-1"),
    INTEGER("unsignedLong", "0", "18446744073709551615"),
    INTEGER("unsignedInt", "0", "4294967295"),
    INTEGER("unsignedShort", "0", "65535"),
    INTEGER("unsignedByte", "0", "255"),
};

const Datatype *datatype_find(Slice iri)
{
    for (size_t i = 0; i < COUNT_OF(DATATYPES); i++) {
        if (slice_equal(iri, DATATYPES[i].iri)) {
            return &DATATYPES[i];
        }
    }
    return NULL;
}

static bool passes_bound(const Number *number, const char *text, Comparison side)
{
    Number bound;
    return text && number_parse(slice_of(text), NUMBER_INTEGER, &bound) &&
           number_compare(number, &bound) == side;
}

static bool read_literal(Arena *arena, Slice text, Value *value)
{
    const Datatype *type = value->datatype;
    switch (type->kind) {
    case VALUE_NUMBER:
        return number_parse(text, type->number_type, &value->number) &&
               !passes_bound(&value->number, type->least, COMPARISON_LESS) &&
               !passes_bound(&value->number, type->most, COMPARISON_GREATER);
    case VALUE_BOOLEAN:
        value->boolean = slice_equal(text, SLICE("true")) || slice_equal(text, SLICE("1"));
        return value->boolean || slice_equal(text, SLICE("false")) || slice_equal(text, SLICE("0"));
    case VALUE_TEMPORAL:
        return temporal_parse(text, type->fields, &value->temporal);
    case VALUE_DURATION:
        return duration_parse(arena, text, type->fields, &value->duration);
    default:
        return true;
    }
}

Value value_of(Arena *arena, const Term *term)
{
    Value value = {.term = term};
    switch (term->kind) {
    case TERM_NONE:
    case TERM_VARIABLE:
        return value;
    case TERM_BLANK:
        value.kind = VALUE_BLANK;
        return value;
    case TERM_IRI:
        value.kind = VALUE_IRI;
        return value;
    case TERM_LITERAL:
        break;
    }
    if (!term->datatype.length) {
        value.kind = term->language.length ? VALUE_TAGGED : VALUE_STRING;
    } else {
        value.datatype = datatype_find(term->datatype);
        bool is_known = value.datatype && read_literal(arena, term->value, &value);
        value.kind = is_known ? value.datatype->kind : VALUE_OTHER;
    }
    return value;
}

Slice value_format(Arena *arena, const Value *value)
{
    switch (value->kind) {
    case VALUE_NUMBER:
        return number_format(arena, &value->number);
    case VALUE_BOOLEAN:
        return term_boolean(value->boolean).value;
    case VALUE_TEMPORAL:
        return temporal_format(arena, &value->temporal);
    case VALUE_DURATION:
        return duration_format(arena, &value->duration, value->datatype->fields);
    default:
        return value->term->value;
    }
}

static Truth truth_of(bool condition)
{
    return condition ? TRUTH_TRUE : TRUTH_FALSE;
}

Truth value_truth(const Value *value)
{
    switch (value->kind) {
    case VALUE_BOOLEAN:
        return truth_of(value->boolean);
    case VALUE_NUMBER:
        return truth_of(number_is_true(&value->number));
    case VALUE_STRING:
    case VALUE_TAGGED:
        return truth_of(value->term->value.length > 0);
    case VALUE_OTHER:
        return value->datatype && value->datatype->kind <= VALUE_BOOLEAN ? TRUTH_FALSE
                                                                         : TRUTH_ERROR;
    default:
        return TRUTH_ERROR;
    }
}

static Comparison compare_text(Slice a, Slice b)
{
    int order = slice_compare(a, b);
    return COMPARE(order, 0);
}

Comparison value_compare(const Value *a, const Value *b)
{
    switch (a->kind == b->kind ? a->kind : VALUE_NONE) {
    case VALUE_NUMBER:
        return number_compare(&a->number, &b->number);
    case VALUE_BOOLEAN:
        return COMPARE(a->boolean, b->boolean);
    case VALUE_TEMPORAL:
        return a->temporal.fields == b->temporal.fields
                   ? temporal_compare(&a->temporal, &b->temporal)
                   : COMPARISON_ERROR;
    case VALUE_DURATION:
        return duration_compare(&a->duration, &b->duration);
    case VALUE_STRING:
    case VALUE_TAGGED:
        return slice_equal_ignoring_case(a->term->language, b->term->language)
                   ? compare_text(a->term->value, b->term->value)
                   : COMPARISON_ERROR;
    default:
        return COMPARISON_ERROR;
    }
}

Truth value_equal(const Value *a, const Value *b)
{
    if (a->kind == VALUE_NONE || b->kind == VALUE_NONE) {
        return TRUTH_ERROR;
    }
    if (a->kind <= VALUE_IRI || b->kind <= VALUE_IRI || a->kind == VALUE_TAGGED ||
        b->kind == VALUE_TAGGED) {
        return truth_of(term_equal(a->term, b->term));
    }
    if (a->kind == VALUE_OTHER || b->kind == VALUE_OTHER) {
        return term_equal(a->term, b->term) ? TRUTH_TRUE : TRUTH_ERROR;
    }
    Comparison comparison = value_compare(a, b);
    bool may_be_equal = comparison == COMPARISON_ERROR && a->kind == VALUE_TEMPORAL &&
                        b->kind == VALUE_TEMPORAL && a->temporal.fields == b->temporal.fields;
    return may_be_equal ? TRUTH_ERROR : truth_of(comparison == COMPARISON_EQUAL);
}

Rank value_rank(const Value *value)
{
    static const double mean_month = 2629746;
    Rank rank = {.kind = value->kind < VALUE_STRING ? value->kind : VALUE_STRING};
    if (value->kind == VALUE_NUMBER) {
        rank.size = number_to_double(&value->number);
        rank.size = isnan(rank.size) ? INFINITY : rank.size;
    } else if (value->kind == VALUE_BOOLEAN) {
        rank.size = value->boolean;
    } else if (value->kind == VALUE_TEMPORAL) {
        rank.size = (double)temporal_seconds(&value->temporal);
    } else if (value->kind == VALUE_DURATION) {
        rank.size = (double)value->duration.months * mean_month +
                    number_to_double(&value->duration.seconds);
    }
    return rank;
}

Comparison rank_order(Rank a, Rank b)
{
    return a.kind == b.kind ? COMPARE(a.size, b.size) : COMPARE(a.kind, b.kind);
}

/* Several exact numbers may equal one double, and must still have their own order. So the double
 * stands for the decimal that it is written as. */
static Comparison order_against_exact(Number real, const Number *exact)
{
    Arena arena = {0};
    number_convert(&arena, &real, NUMBER_DOUBLE);
    Comparison beyond = real.real < 0 ? COMPARISON_LESS : COMPARISON_GREATER;
    Comparison order =
        number_convert(&arena, &real, NUMBER_DECIMAL) ? number_compare(&real, exact) : beyond;
    arena_free(&arena);
    return order;
}

/* Of two numbers of the same rank. */
static Comparison order_numbers(const Number *a, const Number *b)
{
    if (number_is_exact(a)) {
        return number_is_exact(b) ? number_compare(a, b) : -order_against_exact(*b, a);
    }
    return number_is_exact(b) ? order_against_exact(*a, b)
                              : COMPARE(isnan(a->real) != 0, isnan(b->real) != 0);
}

Comparison value_order(const Value *a, const Value *b)
{
    Comparison order = rank_order(value_rank(a), value_rank(b));
    if (order) {
        return order;
    }
    if (a->kind == VALUE_NUMBER) {
        return order_numbers(&a->number, &b->number);
    }
    if (a->kind == VALUE_TEMPORAL) {
        return compare_text(a->temporal.fraction, b->temporal.fraction);
    }
    if (a->kind == VALUE_BOOLEAN || a->kind == VALUE_DURATION) {
        return COMPARISON_EQUAL;
    }
    order = compare_text(a->term->value, b->term->value);
    order = order ? order : compare_text(a->term->datatype, b->term->datatype);
    return order ? order : compare_text(a->term->language, b->term->language);
}
