#include "executor/functions/normal_form.h"

#include "rdf/vocabulary.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* What a store that rounds keeps, and what one that cuts doubles prints. */
enum {
    KEPT_PLACES = 15,
    KEPT_DIGITS = 40,
    KEPT_SECOND_PLACES = 6,
    PRINTED_DIGITS = 6,
};

/* An unknown store may do whatever a known one does. */
#define MAY(profile, oddity) ((profile)->oddity || (profile)->is_unmeasured)

static Slice family_of(Slice datatype)
{
    const Datatype *known = datatype_find(datatype);
    if (known && known->kind == VALUE_NUMBER && known->number_type == NUMBER_INTEGER) {
        return SLICE(XSD "integer");
    }
    return slice_equal(datatype, SLICE(XSD "dateTimeStamp")) ? SLICE(XSD "dateTime") : datatype;
}

/* What stores make of forms that value_of() does not know. */
static Slice tidy_form(Arena *arena, const Term *term)
{
    const Datatype *known = datatype_find(term->datatype);
    if (!known && !slice_starts_with(term->datatype, SLICE(XSD "g"))) {
        return term->value;
    }
    Slice form = arena_copy(arena, slice_trim(term->value));
    if (!known) { /* xsd:gDay and the like. */
        bool is_utc =
            slice_ends_with(form, SLICE("+00:00")) || slice_ends_with(form, SLICE("-00:00"));
        return is_utc
                   ? arena_format(arena, "%.*sZ", (int)(form.length - strlen("+00:00")), form.data)
                   : form;
    }
    if (known->kind != VALUE_NUMBER || known->number_type <= NUMBER_DECIMAL) {
        return form;
    }
    char *end;
    double real = strtod(form.data, &end); /* It also takes "inf", "Infinity" and "nan". */
    if (*end || isfinite(real)) {
        return form;
    }
    return isnan(real) ? SLICE("NaN") : real > 0 ? SLICE("INF") : SLICE("-INF");
}

/* Stores ignore the bounds of a derived type. */
TypedLiteral typed_literal_read(Arena *arena, const Term *term)
{
    if (!term->datatype.length) {
        return (TypedLiteral){0};
    }
    TypedLiteral object = {.datatype = term->datatype, .family = family_of(term->datatype)};
    Term *widened = ARENA_NEW(arena, Term);
    *widened = term_typed(tidy_form(arena, term), object.family);
    object.value = value_of(arena, widened);
    object.canonical = value_format(arena, &object.value);
    return object;
}

static bool is_same_when_rounded(const Number *a, const Number *b)
{
    TRY(a->type == NUMBER_DECIMAL);
    size_t room = a->whole.length < KEPT_DIGITS ? KEPT_DIGITS - a->whole.length : 0;
    size_t places = room < KEPT_PLACES ? room : KEPT_PLACES;
    TRY(a->fraction.length > places || b->fraction.length > places);
    Arena arena = {0};
    Number gap;
    bool is_same = number_calculate(&arena, ARITHMETIC_SUBTRACT, a, b, &gap) &&
                   fabs(number_to_double(&gap)) <= pow(10, -(double)places);
    arena_free(&arena);
    return is_same;
}

static bool is_printed_as(const Number *whole, const Number *printed)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", PRINTED_DIGITS, whole->real);
    double cut = strtod(text, NULL);
    return (whole->type == NUMBER_FLOAT ? (double)(float)cut : cut) == printed->real;
}

static bool are_same_number(const StoreProfile *profile, const Number *given, const Number *held)
{
    if (number_is_exact(given)) {
        return MAY(profile, rounds_values) && is_same_when_rounded(given, held);
    }
    /* A store that is known to cut doubles was asked for all their digits. */
    return given->real == held->real || (profile->is_unmeasured && is_printed_as(given, held));
}

static Slice kept_fraction(Slice fraction)
{
    fraction.length = fraction.length < KEPT_SECOND_PLACES ? fraction.length : KEPT_SECOND_PLACES;
    while (slice_ends_with(fraction, SLICE("0"))) {
        fraction.length--;
    }
    return fraction;
}

static bool are_same_temporal(const StoreProfile *profile, Temporal given, Temporal held)
{
    if (MAY(profile, rounds_values)) {
        given.fraction = kept_fraction(given.fraction);
        held.fraction = kept_fraction(held.fraction);
    }
    return given.has_zone == held.has_zone && given.zone == held.zone &&
           temporal_compare(&given, &held) == COMPARISON_EQUAL;
}

bool literal_may_normalise_to(const StoreProfile *profile, const TypedLiteral *given,
                              const TypedLiteral *held)
{
    TRY(slice_starts_with(given->datatype, SLICE(XSD)) && MAY(profile, normalises_literals));
    /* One without a zone is ill-typed, and Fuseki makes an xsd:dateTime of it. */
    bool is_stamp = slice_equal(given->datatype, SLICE(XSD "dateTimeStamp"));
    TRY(MAY(profile, merges_derived_types) || is_stamp
            ? slice_equal(given->family, held->family)
            : slice_equal(given->datatype, held->datatype));
    const Value *a = &given->value;
    const Value *b = &held->value;
    if (slice_equal(given->canonical, held->canonical)) {
        return true;
    }
    if (a->kind == VALUE_OTHER) {
        /* It makes some date of one that does not exist, such as the 30th of February. */
        return MAY(profile, rounds_values) && a->datatype && a->datatype->kind == VALUE_TEMPORAL;
    }
    TRY(a->kind == b->kind);
    if (a->kind == VALUE_TEMPORAL && MAY(profile, rounds_values) && !b->temporal.has_zone &&
        slice_ends_with(a->term->value, SLICE("-00:00"))) {
        Temporal unzoned =
            a->temporal; /* It takes that zone for an unknown one, as RFC 3339 does. */
        unzoned.has_zone = false;
        return are_same_temporal(profile, unzoned, b->temporal);
    }
    return a->kind == VALUE_NUMBER     ? are_same_number(profile, &a->number, &b->number)
           : a->kind == VALUE_TEMPORAL ? are_same_temporal(profile, a->temporal, b->temporal)
                                       : false;
}

/* Where values merge, a boolean is the number 0 or 1, and a date is its first moment. */
static Value merged_value(Value value)
{
    if (value.kind == VALUE_BOOLEAN) {
        Number number = {NUMBER_INTEGER, .whole = value.boolean ? SLICE("1") : SLICE("")};
        value.kind = VALUE_NUMBER;
        value.number = number;
    } else if (value.kind == VALUE_TEMPORAL) {
        value.temporal.fields = FIELDS_ALL;
    }
    return value;
}

/* Whether the store may have dropped `given` because it had `held` already. */
static bool is_merged(const StoreProfile *profile, const TypedLiteral *given,
                      const TypedLiteral *held)
{
    TRY(MAY(profile, merges_equal_values));
    Value a = merged_value(given->value);
    Value b = merged_value(held->value);
    TRY(a.kind == b.kind);
    if (a.kind == VALUE_NUMBER) {
        return number_compare(&a.number, &b.number) == COMPARISON_EQUAL ||
               (number_is_exact(&b.number) && is_same_when_rounded(&a.number, &b.number));
    }
    return a.kind == VALUE_TEMPORAL &&
           temporal_seconds(&a.temporal) == temporal_seconds(&b.temporal) &&
           slice_equal(kept_fraction(a.temporal.fraction), kept_fraction(b.temporal.fraction));
}

bool literal_may_be_held_as(const StoreProfile *profile, const TypedLiteral *given,
                            const TypedLiteral *held)
{
    return literal_may_normalise_to(profile, given, held) || is_merged(profile, given, held);
}
