#include "rdf/xsd/temporal.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR,
    MONTHS_IN_CYCLE = 400 * 12,
    DAYS_IN_CYCLE = 146097,
    MOST_SECONDS_DIGITS = 15, /* Of a duration, so that it is exact in a double. */
};

/* In months and in seconds: the largest number of MOST_SECONDS_DIGITS. */
static const int64_t LONGEST_DURATION = 999999999999999;

Slice temporal_format_zone(Arena *arena, const Temporal *temporal)
{
    int size = abs(temporal->zone);
    if (!size) {
        return temporal->has_zone ? SLICE("Z") : SLICE("");
    }
    return arena_format(arena, "%c%02d:%02d", temporal->zone < 0 ? '-' : '+', size / 60, size % 60);
}

Slice temporal_format(Arena *arena, const Temporal *temporal)
{
    /* A few numbers, and a fraction that is in memory already. */
    Buffer out = buffer_unbounded();
    if (temporal->fields & FIELD_YEAR) {
        buffer_format(&out, "%.4" PRId64, temporal->year);
    }
    if (temporal->fields & FIELD_MONTH) {
        buffer_format(&out, "-%02d", temporal->month);
    }
    if (temporal->fields & FIELD_DAY) {
        buffer_format(&out, "-%02d", temporal->day);
    }
    if (temporal->fields & FIELD_TIME) {
        buffer_format(&out, "%s%02d:%02d:%02d%s%.*s", out.length ? "T" : "", temporal->hour,
                      temporal->minute, temporal->second, temporal->fraction.length ? "." : "",
                      SLICE_ARGS(temporal->fraction));
    }
    buffer_append(&out, temporal_format_zone(arena, temporal));
    return buffer_finish(&out, arena);
}

Comparison temporal_compare(const Temporal *a, const Temporal *b)
{
    int64_t difference = temporal_seconds(a) - temporal_seconds(b);
    if (a->has_zone != b->has_zone && llabs(difference) <= CALENDAR_WIDEST_ZONE * MINUTE) {
        return COMPARISON_ERROR;
    }
    difference = difference ? difference : slice_compare(a->fraction, b->fraction);
    return COMPARE(difference, 0);
}

Duration duration_of_seconds(Arena *arena, int64_t seconds)
{
    Duration duration = {0};
    number_parse(term_integer(arena, seconds).value, NUMBER_DECIMAL, &duration.seconds);
    return duration;
}

static Duration since_epoch(Arena *arena, const Temporal *temporal)
{
    Duration since = duration_of_seconds(arena, temporal_seconds(temporal));
    Number fraction = {.type = NUMBER_DECIMAL, .fraction = temporal->fraction};
    number_calculate(arena, ARITHMETIC_ADD, &since.seconds, &fraction, &since.seconds);
    return since;
}

bool temporal_subtract(Arena *arena, const Temporal *a, const Temporal *b, Duration *between)
{
    Duration start = since_epoch(arena, b);
    duration_negate(&start);
    *between = since_epoch(arena, a);
    return duration_add(arena, between, &start);
}

bool temporal_add(Arena *arena, Temporal *temporal, const Duration *duration)
{
    int64_t months = temporal->year * 12 + temporal->month - 1 + duration->months;
    temporal->month = (int)((months % 12 + 12) % 12) + 1;
    temporal->year = (months - temporal->month + 1) / 12;
    TRY(llabs(temporal->year) <= CALENDAR_LAST_YEAR);
    int last_day = calendar_days_in_month(temporal->year, temporal->month);
    temporal->day = temporal->day < last_day ? temporal->day : last_day;

    Number exact = since_epoch(arena, temporal).seconds;
    TRY(number_calculate(arena, ARITHMETIC_ADD, &exact, &duration->seconds, &exact));
    TRY(exact.whole.length <= MOST_SECONDS_DIGITS);
    Number whole = exact;
    number_round(arena, &whole, ROUNDING_DOWN);
    TRY(number_calculate(arena, ARITHMETIC_SUBTRACT, &exact, &whole, &exact));
    temporal->fraction = temporal->fields & FIELD_TIME ? exact.fraction : SLICE("");
    return temporal_set_seconds(temporal, (int64_t)number_to_double(&whole));
}

/* Durations */

typedef struct {
    char letter;
    Fields field;
    int64_t size; /* In months or in seconds. */
} Unit;

static const Unit UNITS[] = {
    {'Y', FIELD_YEAR, 12},   {'M', FIELD_MONTH, 1},     {'D', FIELD_DAY, DAY},
    {'H', FIELD_TIME, HOUR}, {'M', FIELD_TIME, MINUTE}, {'S', FIELD_TIME, 1},
};

/* Takes a count of `unit` if that comes next. */
static bool take_unit(Slice *rest, const Unit *unit, int64_t *total, Slice *fraction)
{
    Slice ahead = *rest;
    Slice digits = slice_split_digits(&ahead);
    bool has_point = unit->letter == 'S' && slice_accept(&ahead, '.');
    *fraction = has_point ? slice_split_digits(&ahead) : SLICE("");
    uint64_t count = 0;
    TRY(slice_accept(&ahead, unit->letter) && has_point == (fraction->length > 0));
    TRY(slice_to_unsigned(digits, &count) && count <= (uint64_t)(LONGEST_DURATION / unit->size));
    *total += (int64_t)count * unit->size;
    *rest = ahead;
    return true;
}

bool duration_parse(Arena *arena, Slice text, Fields fields, Duration *duration)
{
    bool is_negative = slice_accept(&text, '-');
    TRY(slice_accept(&text, 'P') && text.length && !slice_ends_with(text, SLICE("T")));
    int64_t months = 0;
    int64_t seconds = 0;
    Slice fraction = {0};
    bool is_time = false;
    for (const Unit *unit = UNITS; unit < UNITS + COUNT_OF(UNITS); unit++) {
        is_time = is_time || (unit->letter == 'H' && slice_accept(&text, 'T'));
        if ((unit->field & fields) && is_time == (unit->field == FIELD_TIME)) {
            take_unit(&text, unit, unit->field & FIELDS_YEAR_MONTH ? &months : &seconds, &fraction);
        }
    }
    TRY(!text.length && months <= LONGEST_DURATION && seconds <= LONGEST_DURATION);
    duration->months = months;
    number_parse(arena_format(arena, "%" PRId64 ".%.*s", seconds, SLICE_ARGS(fraction)),
                 NUMBER_DECIMAL, &duration->seconds);
    if (is_negative) {
        duration_negate(duration);
    }
    return true;
}

Slice duration_format(Arena *arena, const Duration *duration, Fields fields)
{
    Slice fraction = duration->seconds.fraction;
    uint64_t months = (uint64_t)llabs(duration->months);
    uint64_t seconds = 0;
    slice_to_unsigned(duration->seconds.whole, &seconds);
    if (!months && !number_is_true(&duration->seconds)) {
        return fields == FIELDS_YEAR_MONTH ? SLICE("P0M") : SLICE("PT0S");
    }
    /* A few numbers, and a fraction that is in memory already. */
    Buffer out = buffer_unbounded();
    buffer_append_text(&out, duration->months < 0 || duration->seconds.is_negative ? "-P" : "P");
    for (const Unit *unit = UNITS; unit < UNITS + COUNT_OF(UNITS); unit++) {
        uint64_t *rest = unit->field & FIELDS_YEAR_MONTH ? &months : &seconds;
        uint64_t count = *rest / (uint64_t)unit->size;
        if (unit->letter == 'H' && (seconds || fraction.length)) {
            buffer_append_char(&out, 'T');
        }
        if (unit->letter == 'S' && fraction.length) {
            buffer_format(&out, "%" PRIu64 ".%.*sS", count, SLICE_ARGS(fraction));
        } else if (count) {
            buffer_format(&out, "%" PRIu64 "%c", count, unit->letter);
        }
        *rest %= (uint64_t)unit->size;
    }
    return buffer_finish(&out, arena);
}

/* The duration's length if it starts with that month. The calendar repeats every 400 years. */
static double seconds_from(Temporal start, const Duration *duration)
{
    int64_t cycles = duration->months / MONTHS_IN_CYCLE;
    Temporal end = start;
    end.month += (int)(duration->months % MONTHS_IN_CYCLE);
    return (double)cycles * DAYS_IN_CYCLE * DAY +
           (double)(temporal_seconds(&end) - temporal_seconds(&start)) +
           number_to_double(&duration->seconds);
}

Comparison duration_compare(const Duration *a, const Duration *b)
{
    /* XSD's four starts, after which months are longest and shortest. */
    static const Temporal starts[] = {
        {.year = 1696, .month = 9, .day = 1},
        {.year = 1697, .month = 2, .day = 1},
        {.year = 1903, .month = 3, .day = 1},
        {.year = 1903, .month = 7, .day = 1},
    };
    Comparison by_months = COMPARE(a->months, b->months);
    Comparison by_seconds = number_compare(&a->seconds, &b->seconds);
    if (by_months == COMPARISON_EQUAL || by_months == by_seconds) {
        return by_seconds;
    }
    size_t less = 0;
    size_t greater = 0;
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        double difference = seconds_from(starts[i], a) - seconds_from(starts[i], b);
        less += difference < 0;
        greater += difference > 0;
    }
    return less == COUNT_OF(starts)      ? COMPARISON_LESS
           : greater == COUNT_OF(starts) ? COMPARISON_GREATER
                                         : COMPARISON_ERROR;
}

void duration_negate(Duration *duration)
{
    duration->months = -duration->months;
    number_negate(&duration->seconds);
}

bool duration_add(Arena *arena, Duration *duration, const Duration *other)
{
    Number *seconds = &duration->seconds;
    duration->months += other->months;
    TRY(number_calculate(arena, ARITHMETIC_ADD, seconds, &other->seconds, seconds));
    return seconds->whole.length <= MOST_SECONDS_DIGITS &&
           llabs(duration->months) <= LONGEST_DURATION &&
           (!duration->months || !number_is_true(seconds) ||
            (duration->months < 0) == seconds->is_negative);
}
