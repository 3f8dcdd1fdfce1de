/* Bytes that grow on the heap up to a maximum that is fixed when the buffer is made.
 *
 * An append that would pass the maximum is dropped, as is every later one, so a writer may append
 * freely and call buffer_check() once before it uses the result. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

#define KIB ((size_t)1024)
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)

/* The maximum of buffer_unbounded(), small enough that doubling a capacity cannot overflow. */
#define BUFFER_UNBOUNDED (SIZE_MAX / 4)

typedef struct {
    char *data;
    size_t length;
    size_t capacity;
    size_t maximum;
    bool overflowed;
} Buffer;

/* Allocates nothing until the first append. */
static inline Buffer buffer_new(size_t maximum)
{
    return (Buffer){.maximum = maximum};
}

/* For text whose size something else bounds, which a comment beside the call names. */
static inline Buffer buffer_unbounded(void)
{
    return buffer_new(BUFFER_UNBOUNDED);
}

/* Makes room for `count` more bytes; false if they would pass the maximum. */
bool buffer_reserve(Buffer *buffer, size_t count);

/* As buffer_reserve(), without a call while there is room. */
static inline bool buffer_fits(Buffer *buffer, size_t count)
{
    return (count < buffer->capacity - buffer->length && !buffer->overflowed) ||
           buffer_reserve(buffer, count);
}

static inline void buffer_append(Buffer *buffer, Slice bytes)
{
    if (bytes.length && buffer_fits(buffer, bytes.length)) {
        memcpy(buffer->data + buffer->length, bytes.data, bytes.length);
        buffer->length += bytes.length;
    }
}

static inline void buffer_append_char(Buffer *buffer, char c)
{
    if (buffer_fits(buffer, 1)) {
        buffer->data[buffer->length++] = c;
    }
}

static inline void buffer_append_text(Buffer *buffer, const char *text)
{
    buffer_append(buffer, slice_of(text));
}

void buffer_format(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends `bytes` with all but letters, digits and "-._~" as %XX, as ENCODE_FOR_URI does. */
void buffer_append_percent_encoded(Buffer *buffer, Slice bytes);

/* The reverse. False if a "%" lacks its two hexadecimal digits. */
bool buffer_append_percent_decoded(Buffer *buffer, Slice text);

/* Appends two lower-case hexadecimal digits for each byte. */
void buffer_append_hex(Buffer *buffer, const uint8_t *bytes, size_t count);

/* These two are valid until the buffer next changes. */
static inline Slice buffer_slice(const Buffer *buffer)
{
    return (Slice){buffer->data ? buffer->data : "", buffer->length};
}
const char *buffer_string(Buffer *buffer);

/* Fails with ERROR_LIMIT, naming `what`, if an append was dropped. */
bool buffer_check(const Buffer *buffer, const char *what, Error *error);

/* Removes the first `count` bytes. */
void buffer_consume(Buffer *buffer, size_t count);

/* Empties the buffer, forgets an overflow, and keeps the memory. */
void buffer_clear(Buffer *buffer);

/* Copies the content into `arena` and frees the buffer. */
Slice buffer_finish(Buffer *buffer, Arena *arena);

void buffer_free(Buffer *buffer);
