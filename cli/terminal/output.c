#include "cli/terminal/output.h"

#include "base/log.h"
#include "base/printable.h"
#include "cli/terminal/progress.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define PIECE_SIZE (64 * KIB)
#define LARGEST_PIECE (2 * GIB)

/* The errno of the first write that failed. */
static int failure;

static void note_result(bool is_written)
{
    if (!is_written && !failure) {
        failure = errno ? errno : EIO;
    }
}

static void clear_progress_line(void)
{
    if (output_is_terminal()) {
        progress_clear();
    }
}

void output_write(Slice bytes)
{
    clear_progress_line();
    note_result(!bytes.length || fwrite(bytes.data, bytes.length, 1, stdout) == 1);
}

static void write_printable(Slice text, PrintableLayout layout)
{
    Buffer printable = buffer_new(PRINTABLE_GROWTH * text.length);
    printable_append(&printable, text, layout);
    output_write(buffer_slice(&printable));
    buffer_free(&printable);
}

void output_text(Slice text)
{
    write_printable(text, PRINTABLE_TEXT);
}

static size_t count_line_feeds(Slice text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        count += text.data[i] == '\n';
    }
    return count;
}

/* A line feed that an argument brought must not start a line. It cannot be told from those of the
 * format, so then only one that ends the format is kept. */
static void write_lines(Slice text, Slice format)
{
    bool has_only_own = count_line_feeds(text) == count_line_feeds(format);
    size_t ending = slice_ends_with(format, SLICE("\n"));
    while (text.length) {
        size_t end = has_only_own ? slice_find(text, SLICE("\n")) : text.length - ending;
        write_printable(slice_take(text, end), PRINTABLE_LINE);
        text = slice_drop(text, end);
        output_write(slice_take(text, 1));
        text = slice_drop(text, 1);
    }
}

__attribute__((format(printf, 1, 0))) static void write_formatted(const char *format,
                                                                  va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    note_result(length >= 0);
    if (length >= 0) {
        write_lines((Slice){text, (size_t)length}, slice_of(format));
        free(text);
    }
}

void output_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_formatted(format, arguments);
    va_end(arguments);
}

void output_json(json_t *value)
{
    clear_progress_line();
    errno = EINVAL; /* What to report if jansson could not make the value. */
    note_result(json_dumpf(value, stdout, JSON_INDENT(2) | JSON_ENCODE_ANY) == 0);
    output_write(SLICE("\n"));
    json_decref(value);
}

static bool check_written(Error *error)
{
    return !failure || FAIL(error, failure == EPIPE ? ERROR_CANCELLED : ERROR_SYSTEM,
                            "cannot write to standard output: %s", strerror(failure));
}

bool output_drain(Buffer *buffer, Error *error)
{
    TRY(buffer_check(buffer, "the output", error));
    output_write(buffer_slice(buffer));
    buffer_clear(buffer);
    return check_written(error);
}

bool output_stream(OutputFill *fill, void *source, Error *error)
{
    Buffer piece = buffer_new(LARGEST_PIECE);
    Step step = STEP_ROW;
    while (step == STEP_ROW) {
        step = fill(source, &piece, PIECE_SIZE, error);
        step = step != STEP_ERROR && output_drain(&piece, error) ? step : STEP_ERROR;
    }
    buffer_free(&piece);
    return step == STEP_END;
}

bool output_flush(Error *error)
{
    note_result(fflush(stdout) == 0 && !ferror(stdout));
    return check_written(error);
}

__attribute__((format(printf, 2, 0))) static void log_formatted(LogLevel level, const char *format,
                                                                va_list arguments)
{
    char line[4 * KIB];
    vsnprintf(line, sizeof line, format, arguments);
    progress_clear();
    log_line(level, "%s", line);
}

void output_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_formatted(LOG_LEVEL_INFO, format, arguments);
    va_end(arguments);
}

void output_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_formatted(LOG_LEVEL_WARNING, format, arguments);
    va_end(arguments);
}

bool output_ask(Arena *arena, const char *question, Slice *answer)
{
    if (!isatty(STDIN_FILENO)) {
        return false;
    }
    progress_clear();
    fprintf(stderr, "%s ", printable_copy(arena, slice_of(question), PRINTABLE_MESSAGE).data);
    char line[KIB];
    *answer = arena_copy(arena, slice_trim(slice_of(fgets(line, sizeof line, stdin))));
    return true;
}

bool output_is_terminal(void)
{
    static int answer = -1;
    if (answer < 0) {
        answer = isatty(STDOUT_FILENO);
    }
    return answer;
}

void output_styled(Style style, const char *format, ...)
{
    static const char *const sequences[] = {
        [STYLE_PLAIN] = "\033[0m", [STYLE_BOLD] = "\033[1m",   [STYLE_FAINT] = "\033[2m",
        [STYLE_RED] = "\033[31m",  [STYLE_GREEN] = "\033[32m", [STYLE_YELLOW] = "\033[33m",
    };
    bool is_styled = style != STYLE_PLAIN && output_is_terminal() &&
                     !slice_of(getenv("NO_COLOR")).length &&
                     !slice_equal(slice_of(getenv("TERM")), SLICE("dumb"));
    output_write(slice_of(is_styled ? sequences[style] : ""));
    va_list arguments;
    va_start(arguments, format);
    write_formatted(format, arguments);
    va_end(arguments);
    output_write(slice_of(is_styled ? sequences[STYLE_PLAIN] : ""));
}
