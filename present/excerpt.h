/* The piece of a query that an error points at. */
#pragma once

#include "base/buffer.h"

/* Appends two lines: the span's line of `source`, shortened if it is long, and carets under the
 * span. Appends nothing if the span is nowhere in it. The result is printable UTF-8. */
void excerpt_write(Buffer *out, Slice source, Span span);

/* `text` escaped as a PRINTABLE_MESSAGE, for a reply or the access log. */
Slice excerpt_printable(Arena *arena, Slice text);
