#include "base/buffer.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The capacity always exceeds the length, which leaves room for buffer_string()'s NUL. */
bool buffer_reserve(Buffer *buffer, size_t count)
{
    if (buffer->overflowed || count > buffer->maximum - buffer->length) {
        buffer->overflowed = true;
        return false;
    }
    size_t needed = buffer->length + count;
    if (needed >= buffer->capacity) {
        size_t room = buffer->capacity < 128 ? 256 : buffer->capacity * 2;
        room = room < needed ? needed : room;
        room = room > buffer->maximum ? buffer->maximum : room;
        buffer->capacity = room + 1;
        buffer->data = memory_resize(buffer->data, buffer->capacity, 1);
    }
    return true;
}

void buffer_format(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length > 0 && buffer_reserve(buffer, (size_t)length)) {
        va_start(arguments, format);
        vsnprintf(buffer->data + buffer->length, (size_t)length + 1, format, arguments);
        va_end(arguments);
        buffer->length += (size_t)length;
    }
}

static bool is_unreserved(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' ||
           c == '.' || c == '_' || c == '~';
}

void buffer_append_percent_encoded(Buffer *buffer, Slice bytes)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < bytes.length; i++) {
        unsigned char byte = (unsigned char)bytes.data[i];
        if (is_unreserved(bytes.data[i])) {
            buffer_append_char(buffer, bytes.data[i]);
        } else {
            char escape[] = {'%', digits[byte >> 4], digits[byte & 15]};
            buffer_append(buffer, (Slice){escape, sizeof escape});
        }
    }
}

static int hex_value(char c)
{
    if (c >= '0' && c <= '9') {
        return c - '0';
    }
    int lower = c | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

bool buffer_append_percent_decoded(Buffer *buffer, Slice text)
{
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] != '%') {
            buffer_append_char(buffer, text.data[i]);
            continue;
        }
        if (i + 2 >= text.length) {
            return false;
        }
        int high = hex_value(text.data[i + 1]);
        int low = hex_value(text.data[i + 2]);
        if (high < 0 || low < 0) {
            return false;
        }
        buffer_append_char(buffer, (char)(high << 4 | low));
        i += 2;
    }
    return true;
}

void buffer_append_hex(Buffer *buffer, const uint8_t *bytes, size_t count)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < count; i++) {
        buffer_append_char(buffer, digits[bytes[i] >> 4]);
        buffer_append_char(buffer, digits[bytes[i] & 15]);
    }
}

const char *buffer_string(Buffer *buffer)
{
    if (!buffer->data) {
        return "";
    }
    buffer->data[buffer->length] = '\0';
    return buffer->data;
}

bool buffer_check(const Buffer *buffer, const char *what, Error *error)
{
    return !buffer->overflowed ||
           FAIL(error, ERROR_LIMIT, "%s is longer than %zu bytes", what, buffer->maximum);
}

void buffer_consume(Buffer *buffer, size_t count)
{
    if (count >= buffer->length) {
        buffer->length = 0;
        return;
    }
    buffer->length -= count;
    memmove(buffer->data, buffer->data + count, buffer->length);
}

void buffer_clear(Buffer *buffer)
{
    buffer->length = 0;
    buffer->overflowed = false;
}

Slice buffer_finish(Buffer *buffer, Arena *arena)
{
    Slice copy = arena_copy(arena, buffer_slice(buffer));
    buffer_free(buffer);
    return copy;
}

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = buffer_new(buffer->maximum);
}
