#include "executor/functions/aggregate.h"

#include "base/memory.h"
#include "executor/functions/value.h"

#include <stdlib.h>

static void reserve(Accumulator *accumulator, size_t size)
{
    if (size >= accumulator->capacity) {
        accumulator->capacity = size + size / 2 + 8;
        accumulator->text = memory_resize(accumulator->text, accumulator->capacity, 1);
    }
}

static Slice put(Accumulator *accumulator, size_t offset, Slice bytes)
{
    if (bytes.length) {
        memcpy(accumulator->text + offset, bytes.data, bytes.length);
    }
    return (Slice){accumulator->text + offset, bytes.length};
}

static void keep(Accumulator *accumulator, const Term *term)
{
    size_t typed = term->value.length + term->datatype.length;
    reserve(accumulator, typed + term->language.length);
    accumulator->term = (Term){
        term->kind,
        put(accumulator, 0, term->value),
        put(accumulator, term->value.length, term->datatype),
        put(accumulator, typed, term->language),
    };
}

static void concatenate(Accumulator *accumulator, Slice bytes)
{
    size_t length = accumulator->term.value.length;
    reserve(accumulator, length + bytes.length);
    put(accumulator, length, bytes);
    accumulator->term = term_string((Slice){accumulator->text, length + bytes.length});
}

static bool add_to_sum(Accumulator *accumulator, const Term *term, Arena *scratch)
{
    Value value = value_of(scratch, term);
    Number sum = accumulator->count ? value_of(scratch, &accumulator->term).number : (Number){0};
    TRY(value.kind == VALUE_NUMBER &&
        number_calculate(scratch, ARITHMETIC_ADD, &sum, &value.number, &sum));
    Term total = number_term(scratch, &sum);
    keep(accumulator, &total);
    return true;
}

static void keep_extreme(Accumulator *accumulator, const Term *term, Comparison side,
                         Arena *scratch)
{
    Value value = value_of(scratch, term);
    Value extreme = value_of(scratch, &accumulator->term);
    if (!accumulator->count || value_order(&value, &extreme) == side) {
        keep(accumulator, term);
    }
}

void accumulator_add(Accumulator *accumulator, const Expression *aggregate, const Term *value,
                     Arena *scratch)
{
    Builtin builtin = aggregate->builtin;
    if (!value->kind || accumulator->has_error) {
        accumulator->has_error = builtin != BUILTIN_COUNT && builtin != BUILTIN_SAMPLE;
        return;
    }
    if (builtin == BUILTIN_SUM || builtin == BUILTIN_AVG) {
        accumulator->has_error = !add_to_sum(accumulator, value, scratch);
    } else if (builtin == BUILTIN_MIN || builtin == BUILTIN_MAX) {
        keep_extreme(accumulator, value,
                     builtin == BUILTIN_MIN ? COMPARISON_LESS : COMPARISON_GREATER, scratch);
    } else if (builtin == BUILTIN_SAMPLE && !accumulator->count) {
        keep(accumulator, value);
    } else if (builtin == BUILTIN_GROUP_CONCAT) {
        if (accumulator->count) {
            concatenate(accumulator, aggregate->term.kind ? aggregate->term.value : SLICE(" "));
        }
        concatenate(accumulator, value->value);
        accumulator->has_error = value->kind == TERM_BLANK;
    }
    accumulator->count++;
}

static Term average(const Accumulator *accumulator, Arena *arena)
{
    Term count = term_integer(arena, (int64_t)accumulator->count);
    Number divisor = value_of(arena, &count).number;
    Number mean = value_of(arena, &accumulator->term).number;
    return number_calculate(arena, ARITHMETIC_DIVIDE, &mean, &divisor, &mean)
               ? number_term(arena, &mean)
               : (Term){0};
}

Term accumulator_result(const Accumulator *accumulator, const Expression *aggregate, Arena *arena)
{
    if (accumulator->has_error) {
        return (Term){0};
    }
    switch (aggregate->builtin) {
    case BUILTIN_COUNT:
        return term_integer(arena, (int64_t)accumulator->count);
    case BUILTIN_SUM:
        return accumulator->count ? accumulator->term : term_integer(arena, 0);
    case BUILTIN_AVG:
        return accumulator->count ? average(accumulator, arena) : term_integer(arena, 0);
    case BUILTIN_GROUP_CONCAT:
        return accumulator->count ? accumulator->term : term_string(SLICE(""));
    default:
        return accumulator->term;
    }
}

void accumulator_free(Accumulator *accumulator)
{
    free(accumulator->text);
}
