#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

/* A message that was cut must still be UTF-8, as it may go into JSON. */
static void mark_cut(char *message, size_t size)
{
    size_t end = size - sizeof "...";
    while (end > 0 && ((unsigned char)message[end] & 0xC0) == 0x80) {
        end--;
    }
    memcpy(message + end, "...", sizeof "...");
}

__attribute__((format(printf, 3, 0))) static void
compose(Error *error, const char *before, const char *format, va_list arguments, const char *after)
{
    char middle[sizeof error->message + 1];
    char whole[sizeof error->message];
    vsnprintf(middle, sizeof middle, format, arguments);
    int length =
        snprintf(whole, sizeof whole, "%s%s%s%s", before, middle, *after ? ": " : "", after);
    if (length >= (int)sizeof whole) {
        mark_cut(whole, sizeof whole);
    }
    memcpy(error->message, whole, strlen(whole) + 1);
}

void error_at_va(Error *error, ErrorKind kind, Span span, const char *format, va_list arguments)
{
    char place[64] = "";
    if (span.line) {
        snprintf(place, sizeof place, "line %u, column %u: ", span.line, span.column);
    }
    compose(error, place, format, arguments, "");
    error->kind = kind;
    error->span = span;
}

void error_set(Error *error, ErrorKind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_at_va(error, kind, (Span){0}, format, arguments);
    va_end(arguments);
}

void error_at(Error *error, ErrorKind kind, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_at_va(error, kind, span, format, arguments);
    va_end(arguments);
}

void error_prefix(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(error, "", format, arguments, error->message);
    va_end(arguments);
}

unsigned error_http_status(const Error *error)
{
    static const unsigned statuses[] = {
        [ERROR_NONE] = 500,      [ERROR_USAGE] = 400,        [ERROR_QUERY] = 400,
        [ERROR_INPUT] = 400,     [ERROR_UNAUTHORIZED] = 401, [ERROR_FORBIDDEN] = 403,
        [ERROR_NOT_FOUND] = 404, [ERROR_METHOD] = 405,       [ERROR_NOT_ACCEPTABLE] = 406,
        [ERROR_CONFLICT] = 409,  [ERROR_PRECONDITION] = 412, [ERROR_LIMIT] = 413,
        [ERROR_SYSTEM] = 500,    [ERROR_MEDIA_TYPE] = 415,   [ERROR_STORE] = 502,
        [ERROR_BUSY] = 503,      [ERROR_TIMEOUT] = 504,      [ERROR_CANCELLED] = 503,
    };
    /* A name inside a query is the query's fault; 404 would say that the endpoint is missing. */
    return error->kind == ERROR_NOT_FOUND && error->span.line ? 400 : statuses[error->kind];
}

int error_exit_status(const Error *error)
{
    return error->kind == ERROR_USAGE ? 2 : 1;
}
