#include "base/log.h"

#include "base/printable.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

/* Room for an Error's message and its context. A longer line is cut, and ends with "...". */
#define LONGEST_LINE (8 * KIB)

static atomic_int threshold = LOG_LEVEL_INFO;

void log_set_level(LogLevel level)
{
    threshold = (int)level;
}

void log_line(LogLevel level, const char *format, ...)
{
    static const char *const headings[] = {
        [LOG_LEVEL_ERROR] = "diachron: ",
        [LOG_LEVEL_WARNING] = "diachron: warning: ",
        [LOG_LEVEL_INFO] = "",
        [LOG_LEVEL_DEBUG] = "debug: ",
    };
    if ((int)level > threshold) {
        return;
    }
    char text[LONGEST_LINE];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Buffer line = buffer_new(PRINTABLE_GROWTH * sizeof text);
    printable_append(&line, slice_of(length < 0 ? format : text), PRINTABLE_MESSAGE);
    fprintf(stderr, "%s%s%s\n", headings[level], buffer_string(&line),
            length >= (int)sizeof text ? "..." : "");
    buffer_free(&line);
}
