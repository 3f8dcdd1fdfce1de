/* Lines for the operator, on standard error. Safe from any thread.
 * Each is escaped as a PRINTABLE_MESSAGE, so it may quote anything. */
#pragma once

typedef enum {
    LOG_LEVEL_ERROR,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_INFO,
    LOG_LEVEL_DEBUG,
} LogLevel;

/* Lines past `level` are dropped. It starts as LOG_LEVEL_INFO. */
void log_set_level(LogLevel level);

void log_line(LogLevel level, const char *format, ...) __attribute__((format(printf, 2, 3)));
