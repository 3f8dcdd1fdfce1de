/* Points in time, and their xsd:dateTime lexical form. */
#pragma once

#include "base/arena.h"

/* Milliseconds since 1970-01-01T00:00:00Z. */
typedef int64_t Instant;

Instant clock_now(void);

/* Microseconds on a clock that never goes back, for deadlines and timings. */
int64_t clock_ticks(void);

void clock_sleep(int64_t milliseconds);

/* Reads a date or a time, in UTC unless it says otherwise: as temporal_parse_leniently() does, with
 * the month's English name, or in any form that `git log --date` prints in full. `first` and `last`
 * are equal for a time, and are the two ends of the day for a date. */
bool instant_parse(Slice text, Instant *first, Instant *last);

/* As 2024-02-10T09:30:00Z, with milliseconds only if there are any. */
Slice instant_format(Arena *arena, Instant instant);
