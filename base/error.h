/* The one way to report a failure.
 *
 * A function that can fail takes `Error *error` last, and returns false or NULL after setting it.
 * A message says what, where and what to do; it starts in lower case and has no full stop. */
#pragma once

#include "base/slice.h"

#include <stdarg.h>

typedef enum {
    ERROR_NONE,
    ERROR_USAGE,          /* The command line or the settings are wrong. */
    ERROR_QUERY,          /* A query or update does not parse, or makes no sense. */
    ERROR_INPUT,          /* A file, a body or a parameter is wrong. */
    ERROR_UNAUTHORIZED,   /* The write token is missing or wrong. */
    ERROR_FORBIDDEN,      /* The settings do not allow it. */
    ERROR_NOT_FOUND,      /* No such dataset, version or route. */
    ERROR_METHOD,         /* The route does not take this HTTP method. */
    ERROR_NOT_ACCEPTABLE, /* No format that the client accepts fits. */
    ERROR_CONFLICT,       /* A name is taken, a lease is held, or a merge conflicts. */
    ERROR_PRECONDITION,   /* The version that the writer expected is no longer the head. */
    ERROR_LIMIT,          /* Past a limit; the message names its setting. */
    ERROR_MEDIA_TYPE,     /* A body in a format that we do not read. */
    ERROR_SYSTEM,         /* The disk or the operating system failed. */
    ERROR_STORE,          /* A store is down, refused, or sent something wrong. */
    ERROR_BUSY,           /* Too much to do; try again. */
    ERROR_TIMEOUT,
    ERROR_CANCELLED, /* The client left, or the process is stopping. */
} ErrorKind;

/* A stretch of a query's text. Lines and columns count from 1; line 0 means nowhere. */
typedef struct {
    uint32_t offset;
    uint32_t length;
    uint32_t line;
    uint32_t column;
} Span;

/* Start with `Error error = {0};`. */
typedef struct {
    ErrorKind kind;
    Span span;
    char message[2048];
} Error;

/* These replace what `error` held, which the arguments may quote. error_at() starts the message
 * with the line and column; error_prefix() puts "context: " before the message that is there. */
void error_set(Error *error, ErrorKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void error_at(Error *error, ErrorKind kind, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void error_prefix(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As error_at(), for a function that takes a format itself. */
void error_at_va(Error *error, ErrorKind kind, Span span, const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));

/* `return FAIL(error, ERROR_INPUT, "...")` sets the error and is false. */
#define FAIL(...) (error_set(__VA_ARGS__), false)
#define FAIL_AT(...) (error_at(__VA_ARGS__), false)

/* Passes a failure up from a function that returns bool. */
#define TRY(step)                                                                                  \
    do {                                                                                           \
        if (!(step)) {                                                                             \
            return false;                                                                          \
        }                                                                                          \
    } while (0)

unsigned error_http_status(const Error *error);
int error_exit_status(const Error *error);
