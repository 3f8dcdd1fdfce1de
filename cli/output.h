/* Standard output, which is for data, and standard error, which is for people.
 *
 * A failed write is remembered and makes the command fail, so short output needs no checks. */
#pragma once

#include "rdf/rows.h"

#include <jansson.h>

void output_write(Slice bytes);
void output_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes `value` indented, with a line end, and releases it. */
void output_json(json_t *value);

/* For long output: writes what `buffer` holds and empties it. False once a write has failed, or if
 * the buffer overflowed. */
bool output_drain(Buffer *buffer, Error *error);

/* Appends about `size` bytes of a document to `out`. STEP_ROW if there is more. */
typedef Step OutputFill(void *source, Buffer *out, size_t size, Error *error);

/* Writes a whole document, a piece at a time. */
bool output_stream(OutputFill *fill, void *source, Error *error);

/* Fails unless all so far was written. A reader that left, as `head` does, is ERROR_CANCELLED. */
bool output_flush(Error *error);

/* A line on standard error, clear of the progress bar. --quiet drops a note, but no warning. */
void output_note(const char *format, ...) __attribute__((format(printf, 1, 2)));
void output_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Asks on the terminal and reads one line, without its end. False if nobody is there to ask. */
bool output_ask(Arena *arena, const char *question, Slice *answer);

bool output_is_terminal(void);

/* The columns of the terminal on this file descriptor, or 0 if it is none. */
size_t terminal_width(int descriptor);

typedef enum {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_FAINT,
    STYLE_RED,
    STYLE_GREEN,
    STYLE_YELLOW,
} Style;

/* The escape sequence for a style; "" unless standard output is a terminal that wants colour. */
const char *output_style(Style style);
