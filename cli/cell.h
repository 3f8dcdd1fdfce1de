/* Text as a terminal lays it out, in cells. */
#pragma once

#include "base/buffer.h"

/* Appends `text` with control characters and broken UTF-8 as escapes, so that no data can steer
 * the terminal. The other functions expect text that has been through this. */
void cell_append_printable(Buffer *out, Slice text);

size_t cell_count(Slice text);

/* Takes as much of `rest` as fits into `width` cells, and at least one character. Breaks at a
 * space where there is one, and drops that space. */
Slice cell_take_line(Slice *rest, size_t width);
