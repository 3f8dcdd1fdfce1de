#include "base/log.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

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
    va_list arguments;
    va_start(arguments, format);
    flockfile(stderr);
    fputs(headings[level], stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    funlockfile(stderr);
    va_end(arguments);
}
