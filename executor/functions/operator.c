/* Comparison and arithmetic. */
#include "executor/functions/blank.h"
#include "executor/functions/function.h"
#include "rdf/vocabulary.h"

#include <math.h>

static Value argument(Call *call, size_t index)
{
    return value_of(call->arena, &call->arguments[index]);
}

static bool can_tell_apart(Call *call)
{
    uint32_t backends[2];
    uint32_t replies[2];
    if (blank_is_reply_scoped(&call->arguments[0], &backends[0], &replies[0]) &&
        blank_is_reply_scoped(&call->arguments[1], &backends[1], &replies[1]) &&
        backends[0] == backends[1] && replies[0] != replies[1]) {
        call->has_failed = !blank_fail_comparison(call->error);
    }
    return !call->has_failed;
}

Term function_equal(Call *call)
{
    Value a = argument(call, 0);
    Value b = argument(call, 1);
    Truth truth = can_tell_apart(call) ? value_equal(&a, &b) : TRUTH_ERROR;
    return truth == TRUTH_ERROR
               ? NO_VALUE
               : term_boolean((truth == TRUTH_TRUE) != (call->builtin == BUILTIN_NOT_EQUAL));
}

Term function_same_term(Call *call)
{
    return can_tell_apart(call)
               ? term_boolean(identity_equal(call->arena, call->environment->identity,
                                             &call->arguments[0], &call->arguments[1]))
               : NO_VALUE;
}

Term function_compare(Call *call)
{
    Value a = argument(call, 0);
    Value b = argument(call, 1);
    Builtin test = call->builtin;
    switch (value_compare(&a, &b)) {
    case COMPARISON_LESS:
        return term_boolean(test == BUILTIN_LESS || test == BUILTIN_LESS_OR_EQUAL);
    case COMPARISON_EQUAL:
        return term_boolean(test == BUILTIN_LESS_OR_EQUAL || test == BUILTIN_GREATER_OR_EQUAL);
    case COMPARISON_GREATER:
        return term_boolean(test == BUILTIN_GREATER || test == BUILTIN_GREATER_OR_EQUAL);
    case COMPARISON_UNORDERED:
        return term_boolean(false);
    default:
        return NO_VALUE;
    }
}

Term function_not(Call *call)
{
    Value value = argument(call, 0);
    Truth truth = value_truth(&value);
    return truth == TRUTH_ERROR ? NO_VALUE : term_boolean(truth == TRUTH_FALSE);
}

/* SPARQL 1.1 has no arithmetic on time, but stores do, and an answer should not depend on who
 * computes it. */
static Term shift_in_time(Arena *arena, Value *a, Value *b, bool subtracts)
{
    if (subtracts && a->kind == VALUE_TEMPORAL && b->kind == VALUE_TEMPORAL &&
        a->temporal.fields == b->temporal.fields && a->temporal.has_zone == b->temporal.has_zone) {
        Duration between;
        return temporal_subtract(arena, &a->temporal, &b->temporal, &between)
                   ? term_typed(duration_format(arena, &between, FIELDS_DAY_TIME),
                                SLICE(XSD "dayTimeDuration"))
                   : NO_VALUE;
    }
    if (b->kind != VALUE_DURATION) {
        return NO_VALUE;
    }
    if (subtracts) {
        duration_negate(&b->duration);
    }
    if (a->kind == VALUE_TEMPORAL && (a->temporal.fields & FIELDS_DAY_TIME) &&
        temporal_add(arena, &a->temporal, &b->duration)) {
        return term_typed(value_format(arena, a), a->datatype->iri);
    }
    if (a->kind == VALUE_DURATION && duration_add(arena, &a->duration, &b->duration)) {
        a->datatype =
            a->datatype == b->datatype ? a->datatype : datatype_find(SLICE(XSD "duration"));
        return term_typed(value_format(arena, a), a->datatype->iri);
    }
    return NO_VALUE;
}

Term function_arithmetic(Call *call)
{
    static const Arithmetic operations[BUILTIN_TOTAL] = {
        [BUILTIN_ADD] = ARITHMETIC_ADD,
        [BUILTIN_SUBTRACT] = ARITHMETIC_SUBTRACT,
        [BUILTIN_MULTIPLY] = ARITHMETIC_MULTIPLY,
        [BUILTIN_DIVIDE] = ARITHMETIC_DIVIDE,
    };
    Arithmetic operation = operations[call->builtin];
    Value a = argument(call, 0);
    Value b = argument(call, 1);
    if (a.kind == VALUE_NUMBER && b.kind == VALUE_NUMBER) {
        return number_calculate(call->arena, operation, &a.number, &b.number, &a.number)
                   ? number_term(call->arena, &a.number)
                   : NO_VALUE;
    }
    return operation <= ARITHMETIC_SUBTRACT
               ? shift_in_time(call->arena, &a, &b, operation == ARITHMETIC_SUBTRACT)
               : NO_VALUE;
}

Term function_of_number(Call *call)
{
    Value value = argument(call, 0);
    Number *number = &value.number;
    if (value.kind != VALUE_NUMBER) {
        return NO_VALUE;
    }
    switch (call->builtin) {
    case BUILTIN_UNARY_MINUS:
        number_negate(number);
        break;
    case BUILTIN_ABS:
        number->is_negative = false;
        number->real = fabs(number->real);
        break;
    case BUILTIN_CEIL:
        number_round(call->arena, number, ROUNDING_UP);
        break;
    case BUILTIN_FLOOR:
        number_round(call->arena, number, ROUNDING_DOWN);
        break;
    case BUILTIN_ROUND:
        number_round(call->arena, number, ROUNDING_NEAREST);
        break;
    default:
        break;
    }
    return number_term(call->arena, number);
}
