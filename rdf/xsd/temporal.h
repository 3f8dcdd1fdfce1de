/* XSD's dates, times and durations. Dates and times are parsed by base/calendar.h. */
#pragma once

#include "base/calendar.h"
#include "rdf/xsd/number.h"

/* Both parts have the same sign. */
typedef struct {
    int64_t months;
    Number seconds;
} Duration;

Slice temporal_format(Arena *arena, const Temporal *temporal);

/* "Z", "-05:00", or nothing. */
Slice temporal_format_zone(Arena *arena, const Temporal *temporal);

/* An error if only one has a zone, and the order depends on the other's. */
Comparison temporal_compare(const Temporal *a, const Temporal *b);

/* False if the duration is out of range. */
bool temporal_subtract(Arena *arena, const Temporal *a, const Temporal *b, Duration *between);

/* False if the year gets out of range. */
bool temporal_add(Arena *arena, Temporal *temporal, const Duration *duration);

bool duration_parse(Arena *arena, Slice text, Fields fields, Duration *duration);
Slice duration_format(Arena *arena, const Duration *duration, Fields fields);

/* An error if the order depends on the lengths of months. */
Comparison duration_compare(const Duration *a, const Duration *b);

Duration duration_of_seconds(Arena *arena, int64_t seconds);
void duration_negate(Duration *duration);

/* False if the parts of the sum differ in sign, or it is out of range. */
bool duration_add(Arena *arena, Duration *duration, const Duration *other);
