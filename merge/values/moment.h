/* XSD's dates, times and durations. */
#pragma once

#include "merge/values/number.h"

/* The fields that a datatype has. */
typedef enum {
    FIELD_YEAR = 1,
    FIELD_MONTH = 2,
    FIELD_DAY = 4,
    FIELD_TIME = 8,
    FIELDS_YEAR_MONTH = FIELD_YEAR | FIELD_MONTH,
    FIELDS_DAY_TIME = FIELD_DAY | FIELD_TIME,
    FIELDS_DATE = FIELDS_YEAR_MONTH | FIELD_DAY,
    FIELDS_ALL = FIELDS_DATE | FIELD_TIME,
} Fields;

typedef struct {
    int64_t year;
    int month;
    int day;
    int hour;
    int minute;
    int second;
    Fields fields;
    Slice fraction; /* Of the second, without trailing zeros; it points into the text. */
    bool has_zone;
    int zone; /* Minutes east of UTC. */
} Moment;

/* Both parts have the same sign. */
typedef struct {
    int64_t months;
    Number seconds;
} Duration;

/* False if `text` is not a lexical form with just these fields. */
bool moment_parse(Slice text, Fields fields, Moment *moment);
Slice moment_format(Arena *arena, const Moment *moment);

/* "Z", "-05:00", or nothing. */
Slice moment_format_zone(Arena *arena, const Moment *moment);

/* Whole seconds since 1970, reading a moment without a zone as UTC. */
int64_t moment_seconds(const Moment *moment);

/* An error if only one has a zone, and the order depends on the other's. */
Comparison moment_compare(const Moment *a, const Moment *b);

/* False if the duration is out of range. */
bool moment_subtract(Arena *arena, const Moment *a, const Moment *b, Duration *between);

/* False if the year gets out of range. */
bool moment_add(Arena *arena, Moment *moment, const Duration *duration);

bool duration_parse(Arena *arena, Slice text, Fields fields, Duration *duration);
Slice duration_format(Arena *arena, const Duration *duration, Fields fields);

/* An error if the order depends on the lengths of months. */
Comparison duration_compare(const Duration *a, const Duration *b);

Duration duration_of_seconds(Arena *arena, int64_t seconds);
void duration_negate(Duration *duration);

/* False if the parts of the sum differ in sign, or it is out of range. */
bool duration_add(Arena *arena, Duration *duration, const Duration *other);
