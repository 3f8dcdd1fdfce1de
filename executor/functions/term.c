/* Functions that make terms and take them apart. */
#include "catalog/record.h"
#include "executor/functions/blank.h"
#include "executor/functions/function.h"
#include "executor/functions/normal_form.h"
#include "executor/functions/random.h"
#include "rdf/iri.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <inttypes.h>

Term function_str(Call *call)
{
    const Term *term = call->arguments;
    return term->kind == TERM_BLANK ? NO_VALUE : term_string(term->value);
}

Term function_lang(Call *call)
{
    const Term *term = call->arguments;
    return term->kind == TERM_LITERAL ? term_string(term->language) : NO_VALUE;
}

Term function_datatype(Call *call)
{
    const Term *term = call->arguments;
    if (!is_string(term)) {
        return term->kind == TERM_LITERAL ? term_iri(term->datatype) : NO_VALUE;
    }
    return term_iri(term->language.length ? SLICE(RDF "langString") : SLICE(XSD "string"));
}

Term function_iri(Call *call)
{
    const Term *term = call->arguments;
    if (!is_plain_string(term)) {
        return term->kind == TERM_IRI ? *term : NO_VALUE;
    }
    Slice iri = iri_resolve(call->arena, call->environment->base, term->value);
    return iri_is_absolute(iri) && iri_is_valid(iri) ? term_iri(iri) : NO_VALUE;
}

Term function_bnode(Call *call)
{
    Environment *environment = call->environment;
    if (call->count && !is_plain_string(call->arguments)) {
        return NO_VALUE;
    }
    uint64_t number = call->count ? call->solution : ++environment->blanks;
    return blank_of_solution(call->arena, environment->blank_scope, number,
                             call->count ? call->arguments->value : SLICE(""));
}

Term function_strlang(Call *call)
{
    const Term *text = &call->arguments[0];
    const Term *tag = &call->arguments[1];
    return is_plain_string(text) && is_plain_string(tag) && text_is_language_tag(tag->value)
               ? term_tagged(text->value, tag->value)
               : NO_VALUE;
}

Term function_strdt(Call *call)
{
    const Term *text = &call->arguments[0];
    const Term *type = &call->arguments[1];
    return is_plain_string(text) && type->kind == TERM_IRI &&
                   !slice_equal(type->value, SLICE(RDF "langString"))
               ? term_typed(text->value, type->value)
               : NO_VALUE;
}

Term function_is_kind(Call *call)
{
    const Term *term = call->arguments;
    switch (call->builtin) {
    case BUILTIN_IS_IRI:
        return term_boolean(term->kind == TERM_IRI);
    case BUILTIN_IS_BLANK:
        return term_boolean(term->kind == TERM_BLANK);
    case BUILTIN_IS_LITERAL:
        return term_boolean(term->kind == TERM_LITERAL);
    default:
        return term_boolean(value_of(call->arena, term).kind == VALUE_NUMBER);
    }
}

Term function_uuid(Call *call)
{
    uint64_t high = random_draw();
    uint64_t low = random_draw();
    Slice urn = arena_format(
        call->arena,
        "urn:uuid:%08" PRIx64 "-%04" PRIx64 "-4%03" PRIx64 "-%04" PRIx64 "-%012" PRIx64, high >> 32,
        high >> 16 & 0xffff, high & 0xfff, 0x8000 | low >> 50, low & 0xffffffffffff);
    return call->builtin == BUILTIN_UUID ? term_iri(urn)
                                         : term_string(slice_drop(urn, strlen("urn:uuid:")));
}

Term function_rand(Call *call)
{
    Number number = {.type = NUMBER_DOUBLE, .real = (double)(random_draw() >> 11) * 0x1p-53};
    return number_term(call->arena, &number);
}

Term function_now(Call *call)
{
    return term_typed(instant_format(call->arena, call->environment->now), SLICE(XSD "dateTime"));
}

static Term seconds_of(Arena *arena, const Temporal *temporal)
{
    Number seconds = duration_of_seconds(arena, temporal->second).seconds;
    seconds.fraction = temporal->fraction;
    return number_term(arena, &seconds);
}

static Term zone_of(Arena *arena, const Temporal *temporal)
{
    Duration zone = duration_of_seconds(arena, temporal->zone * 60);
    return term_typed(duration_format(arena, &zone, FIELDS_DAY_TIME), SLICE(XSD "dayTimeDuration"));
}

Term function_of_temporal(Call *call)
{
    Arena *arena = call->arena;
    Value value = value_of(arena, call->arguments);
    const Temporal *temporal = &value.temporal;
    if (value.kind != VALUE_TEMPORAL) {
        return NO_VALUE;
    }
    switch (call->builtin) {
    case BUILTIN_YEAR:
        return temporal->fields & FIELD_YEAR ? term_integer(arena, temporal->year) : NO_VALUE;
    case BUILTIN_MONTH:
        return temporal->fields & FIELD_MONTH ? term_integer(arena, temporal->month) : NO_VALUE;
    case BUILTIN_DAY:
        return temporal->fields & FIELD_DAY ? term_integer(arena, temporal->day) : NO_VALUE;
    case BUILTIN_HOURS:
        return temporal->fields & FIELD_TIME ? term_integer(arena, temporal->hour) : NO_VALUE;
    case BUILTIN_MINUTES:
        return temporal->fields & FIELD_TIME ? term_integer(arena, temporal->minute) : NO_VALUE;
    case BUILTIN_SECONDS:
        return temporal->fields & FIELD_TIME ? seconds_of(arena, temporal) : NO_VALUE;
    case BUILTIN_TIMEZONE:
        return temporal->has_zone ? zone_of(arena, temporal) : NO_VALUE;
    default:
        return term_string(temporal_format_zone(arena, temporal));
    }
}

/* Records name an archived blank node by its stored IRI, and have no name for any other. */
static bool name_for_record(Arena *arena, Term *term)
{
    if (blank_is_archived(term)) {
        *term = term_iri(arena_format(arena, BLANK_IRI_PREFIX "%.*s", SLICE_ARGS(term->value)));
    }
    return term->kind != TERM_BLANK;
}

Term function_record(Call *call)
{
    Term subject = call->arguments[1];
    return name_for_record(call->arena, &subject) && subject.kind == TERM_IRI
               ? term_iri(record_iri(call->arena, call->arguments[0].value, subject.value))
               : NO_VALUE;
}

Term function_attribute(Call *call)
{
    Triple triple = {.subject = call->arguments[1],
                     .predicate = call->arguments[2],
                     .object = call->arguments[3]};
    return name_for_record(call->arena, &triple.subject) && triple.subject.kind == TERM_IRI &&
                   name_for_record(call->arena, &triple.object)
               ? term_iri(attribute_iri(call->arena, call->arguments[0].value, &triple))
               : NO_VALUE;
}

Term function_held_as(Call *call)
{
    const StoreProfile *profile = profile_find(call->arguments[0].value, &(Error){0});
    TypedLiteral given = typed_literal_read(call->arena, &call->arguments[1]);
    TypedLiteral held = typed_literal_read(call->arena, &call->arguments[2]);
    return profile && given.datatype.length && held.datatype.length
               ? term_boolean(literal_may_be_held_as(profile, &given, &held))
               : NO_VALUE;
}
