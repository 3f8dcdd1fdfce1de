/* Dates as HTTP writes them: "Sat, 10 Feb 2024 09:30:00 GMT". */
#pragma once

#include "base/clock.h"

Slice http_date_format(Arena *arena, Instant instant);

/* Such a date has whole seconds, so this gives the last millisecond of that second. */
bool http_date_parse(Slice text, Instant *instant);
