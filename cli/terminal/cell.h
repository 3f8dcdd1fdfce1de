/* Text as a terminal lays it out, in cells. It must have been through printable_append(). */
#pragma once

#include "base/printable.h"

/* Takes as much of `rest` as fits into `width` cells, and at least one character. Breaks at a
 * space where there is one, and drops that space. */
Slice cell_take_line(Slice *rest, size_t width);

/* The columns of the terminal on this file descriptor, or 0 if it is none. */
size_t terminal_width(int descriptor);
