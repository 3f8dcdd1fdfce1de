#include "base/clock.h"

#include <errno.h>
#include <time.h>

enum {
    MINUTE = 60 * 1000,
    DAY = 24 * 60 * MINUTE,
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

static bool accept(Slice *rest, char c)
{
    if (rest->length == 0 || rest->data[0] != c) {
        return false;
    }
    *rest = slice_drop(*rest, 1);
    return true;
}

static bool read_digits(Slice *rest, size_t count, int maximum, int *value)
{
    uint64_t number = 0;
    if (rest->length < count || !slice_to_unsigned(slice_take(*rest, count), &number) ||
        number > (uint64_t)maximum) {
        return false;
    }
    *rest = slice_drop(*rest, count);
    *value = (int)number;
    return true;
}

static bool read_date(Slice *rest, Instant *midnight)
{
    int year = 0;
    int month = 0;
    int day = 0;
    if (!read_digits(rest, 4, 9999, &year) || !accept(rest, '-') ||
        !read_digits(rest, 2, 12, &month) || !accept(rest, '-') ||
        !read_digits(rest, 2, 31, &day)) {
        return false;
    }
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *midnight = (Instant)timegm(&date) * 1000;
    /* timegm() moves a day that the month lacks into another month. */
    return date.tm_mon == month - 1;
}

static bool read_time(Slice *rest, Instant *since_midnight)
{
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!read_digits(rest, 2, 24, &hour) || !accept(rest, ':') ||
        !read_digits(rest, 2, 59, &minute) ||
        (accept(rest, ':') && !read_digits(rest, 2, 59, &second))) {
        return false;
    }
    *since_midnight = (Instant)(hour * 60 + minute) * MINUTE + second * 1000;
    if (accept(rest, '.')) {
        size_t before = rest->length;
        for (int digit = 0, weight = 100; read_digits(rest, 1, 9, &digit); weight /= 10) {
            *since_midnight += digit * weight;
        }
        if (rest->length == before) {
            return false;
        }
    }
    return *since_midnight <= DAY;
}

static bool read_zone(Slice *rest, Instant *offset)
{
    if (rest->length == 0 || accept(rest, 'Z')) {
        return true;
    }
    bool is_behind = accept(rest, '-');
    int hours = 0;
    int minutes = 0;
    if ((!is_behind && !accept(rest, '+')) || !read_digits(rest, 2, 14, &hours)) {
        return false;
    }
    accept(rest, ':');
    if (!read_digits(rest, 2, 59, &minutes)) {
        return false;
    }
    *offset = (Instant)(hours * 60 + minutes) * (is_behind ? -MINUTE : MINUTE);
    return true;
}

bool instant_parse(Slice text, Instant *first, Instant *last)
{
    Instant midnight = 0;
    Instant time = 0;
    Instant offset = 0;
    if (!read_date(&text, &midnight)) {
        return false;
    }
    bool has_time = accept(&text, 'T');
    if ((has_time && !read_time(&text, &time)) || !read_zone(&text, &offset) || text.length) {
        return false;
    }
    *first = midnight + time - offset;
    *last = has_time ? *first : *first + DAY - 1;
    return *first >= EARLIEST && *first < TOO_LATE;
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
