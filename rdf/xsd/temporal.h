/* XSD's dates, times and durations. */
#pragma once

#include "base/calendar.h"
#include "rdf/xsd/number.h"

/* Both parts have the same sign. */
typedef struct {
    int64_t months;
    Number seconds;
} Duration;

Slice moment_format(Arena *arena, const Moment *moment);

/* "Z", "-05:00", or nothing. */
Slice moment_format_zone(Arena *arena, const Moment *moment);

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
