/* XPath's constructor functions, such as xsd:integer(?x). */
#include "executor/functions/function.h"

static bool cast_to_number(Arena *arena, const Value *value, NumberType type, Slice *text)
{
    Number number = {.whole = {"1", value->kind == VALUE_BOOLEAN && value->boolean}};
    TRY(value->kind == VALUE_NUMBER || value->kind == VALUE_BOOLEAN);
    number = value->kind == VALUE_NUMBER ? value->number : number;
    TRY(number_convert(arena, &number, type));
    *text = number_format(arena, &number);
    return true;
}

static bool cast_to_temporal(Arena *arena, const Value *value, Fields fields, Slice *text)
{
    TRY(value->kind == VALUE_TEMPORAL);
    Temporal temporal = value->temporal;
    TRY(temporal.fields == FIELDS_ALL || temporal.fields == fields ||
        (temporal.fields == FIELDS_DATE && fields != FIELD_TIME));
    temporal.fields = fields;
    *text = temporal_format(arena, &temporal);
    return true;
}

static bool cast_to_duration(Arena *arena, const Value *value, Fields fields, Slice *text)
{
    TRY(value->kind == VALUE_DURATION);
    Duration duration = {
        .months = fields & FIELD_MONTH ? value->duration.months : 0,
        .seconds = fields & FIELD_TIME ? value->duration.seconds : (Number){0},
    };
    *text = duration_format(arena, &duration, fields);
    return true;
}

/* Gives text that is yet to be checked against the target. */
static bool convert_lexical(Arena *arena, const Value *value, const Datatype *target, Slice *text)
{
    if (target->kind == VALUE_STRING) {
        *text = value_format(arena, value);
        return value->kind != VALUE_BLANK;
    }
    if (value->kind == VALUE_STRING) {
        *text = slice_trim(value->term->value);
        return true;
    }
    switch (target->kind) {
    case VALUE_NUMBER:
        return cast_to_number(arena, value, target->number_type, text);
    case VALUE_TEMPORAL:
        return cast_to_temporal(arena, value, target->fields, text);
    case VALUE_DURATION:
        return cast_to_duration(arena, value, target->fields, text);
    default:
        *text = term_boolean(value_truth(value) == TRUTH_TRUE).value;
        return value->kind == VALUE_NUMBER || value->kind == VALUE_BOOLEAN;
    }
}

Term function_cast(Call *call)
{
    Value source = value_of(call->arena, call->arguments);
    Slice text = {0};
    if (!convert_lexical(call->arena, &source, call->target, &text)) {
        return NO_VALUE;
    }
    Term term = term_typed(text, call->target->iri);
    Value result = value_of(call->arena, &term);
    return result.kind == VALUE_OTHER
               ? NO_VALUE
               : term_typed(value_format(call->arena, &result), call->target->iri);
}
