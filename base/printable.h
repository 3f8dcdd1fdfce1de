/* The one escaping function for text that people read: on a terminal, in a log or in Markdown.
 *
 * Such text may quote anything that a file, a store or a client sent. A control character (C0, DEL,
 * C1), a bidirectional control, or a line or paragraph separator becomes \uXXXX, \n, \r or \t, and
 * a byte that is not UTF-8 becomes \xXX. In a string of SPARQL or Turtle, the escape of a character
 * means that character. A backslash is left as it is, so escaping twice changes nothing.
 *
 * It is applied where text leaves the program, so callers of log_line(), output_format() and
 * error_set() pass their data as it is. Formats for programs to read never go through it. */
#pragma once

#include "base/buffer.h"

/* One byte becomes at most this many. */
#define PRINTABLE_GROWTH 6

/* Which white space is layout, and is kept. */
typedef enum {
    PRINTABLE_LINE,    /* None. */
    PRINTABLE_MESSAGE, /* A line feed before an indented line, which cannot pass for a new entry. */
    PRINTABLE_TEXT,    /* Tabs and line ends, LF or CR LF. */
} PrintableLayout;

void printable_append(Buffer *out, Slice text, PrintableLayout layout);

/* The same as a copy in `arena`, which ends with NUL. */
Slice printable_copy(Arena *arena, Slice text, PrintableLayout layout);

/* The columns that one escaped line takes on a terminal. */
size_t printable_width(Slice line);
