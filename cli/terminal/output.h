/* Standard output, which is for data, and standard error, which is for people.
 *
 * A failed write is remembered and makes the command fail, so short output needs no checks. */
#pragma once

#include "rdf/rows.h"

#include <jansson.h>

/* Writes exactly these bytes. This, output_json(), output_drain() and output_stream() are for
 * formats that programs read, and for documents whose writers have escaped them. */
void output_write(Slice bytes);

/* These write for people, through printable_append(). A line feed in an argument of
 * output_format() is escaped too; output_text() is for text that has lines of its own. */
void output_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
void output_text(Slice text);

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

typedef enum {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_FAINT,
    STYLE_RED,
    STYLE_GREEN,
    STYLE_YELLOW,
} Style;

/* As output_format(), in a style if standard output is a terminal that wants colour. */
void output_styled(Style style, const char *format, ...) __attribute__((format(printf, 2, 3)));
