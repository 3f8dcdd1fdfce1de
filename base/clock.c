#include "base/clock.h"

#include "base/calendar.h"
#include "base/error.h"
#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <time.h>

enum {
    DAY = 24 * 60 * 60 * 1000,
    LONGEST_NAMED_DATE = 64,
};

/* The starts of the years 0 and 10000. A time outside them could be written, but not read again. */
static const Instant EARLIEST = INT64_C(-62167219200000);
static const Instant TOO_LATE = INT64_C(253402300800000);

Instant clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (Instant)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t clock_ticks(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

void clock_sleep(int64_t milliseconds)
{
    struct timespec left = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    while (milliseconds > 0 && nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
}

/* Rewrites a date with a month's name in ISO 8601, so that its fields and its zone are checked in
 * one place. The program never leaves the C locale, so the names are English. */
static bool named_month_to_iso(Slice text, char *iso, size_t size)
{
    static const struct {
        const char *format;
        bool has_time;
    } forms[] = {
        {"%a %b %d %H:%M:%S %Y", true},  /* git's default */
        {"%a, %d %b %Y %H:%M:%S", true}, /* RFC 2822 */
        {"%d %b %Y %H:%M:%S", true},
        {"%d %b %Y", false},
        {"%d-%b-%Y", false},
        {"%b %d, %Y", false},
    };
    char copy[LONGEST_NAMED_DATE] = "";
    TRY(text.length && text.length < sizeof copy && !memchr(text.data, '\0', text.length));
    memcpy(copy, text.data, text.length);
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct tm t = {0};
        const char *zone = strptime(copy, forms[i].format, &t);
        /* strptime() takes "20" for the year 20, where the century was left out. */
        if (zone && t.tm_year + 1900 >= 1000 && (forms[i].has_time || !*zone)) {
            size_t length = strftime(iso, size, forms[i].has_time ? "%FT%T" : "%F", &t);
            snprintf(iso + length, size - length, "%s", zone);
            return true;
        }
    }
    return false;
}

/* git's `unix` and `raw`, whose zone only says where the author was. Without its "@", a number
 * must lie between 1973 and 2286, so that neither a year nor 20240210 passes for one. */
static bool parse_epoch_seconds(Slice text, Instant *instant)
{
    bool is_marked = slice_starts_with(text, SLICE("@"));
    Slice zone = slice_drop(text, is_marked);
    Slice digits = slice_split(&zone, ' ');
    uint64_t number = 0;
    TRY(!zone.length || (zone.length == 5 && (zone.data[0] == '+' || zone.data[0] == '-') &&
                         slice_to_unsigned(slice_drop(zone, 1), &number)));
    TRY((is_marked || digits.length >= 9) && digits.length <= 10 &&
        slice_to_unsigned(digits, &number));
    *instant = (Instant)number * 1000;
    return true;
}

bool instant_parse(Slice text, Instant *first, Instant *last)
{
    Temporal temporal;
    char iso[2 * LONGEST_NAMED_DATE];
    if (!temporal_parse_leniently(text, &temporal) &&
        !(named_month_to_iso(text, iso, sizeof iso) &&
          temporal_parse_leniently(slice_of(iso), &temporal))) {
        TRY(parse_epoch_seconds(text, first));
        *last = *first;
        return true;
    }
    /* Checked first, as the milliseconds of the farthest years would overflow. */
    int64_t seconds = temporal_seconds(&temporal);
    TRY(seconds >= EARLIEST / 1000 && seconds < TOO_LATE / 1000);
    Instant start = seconds * 1000;
    for (size_t i = 0, weight = 100; weight && i < temporal.fraction.length; i++, weight /= 10) {
        start += (temporal.fraction.data[i] - '0') * (Instant)weight;
    }
    *first = start;
    *last = temporal.fields & FIELD_TIME ? start : start + DAY - 1;
    return true;
}

Slice instant_format(Arena *arena, Instant instant)
{
    int milliseconds = (int)((instant % 1000 + 1000) % 1000);
    time_t seconds = (time_t)((instant - milliseconds) / 1000);
    struct tm t;
    gmtime_r(&seconds, &t);
    const char *fraction = milliseconds ? arena_format(arena, ".%03d", milliseconds).data : "";
    return arena_format(arena, "%04d-%02d-%02dT%02d:%02d:%02d%sZ", t.tm_year + 1900, t.tm_mon + 1,
                        t.tm_mday, t.tm_hour, t.tm_min, t.tm_sec, fraction);
}
