#include "proxy/excerpt.h"

#include <utf8proc.h>

#define CONTEXT_BYTES 60

/* Returns the columns that it takes. Line breaks are kept. */
static size_t append_printable(Buffer *out, Slice text)
{
    size_t columns = 0;
    while (text.length) {
        int32_t character;
        utf8proc_ssize_t length =
            utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, &character);
        if (length <= 0) {
            buffer_append_text(out, "\uFFFD");
        } else if (character != '\n' && utf8proc_category(character) == UTF8PROC_CATEGORY_CC) {
            buffer_append_char(out, ' ');
        } else {
            buffer_append(out, slice_take(text, (size_t)length));
        }
        columns += character < 0xA0 ? 1 : (size_t)utf8proc_charwidth(character);
        text = slice_drop(text, length > 0 ? (size_t)length : 1);
    }
    return columns;
}

Slice excerpt_printable(Arena *arena, Slice text)
{
    Buffer printable = buffer_new(GIB);
    append_printable(&printable, text);
    return buffer_finish(&printable, arena);
}

static bool is_inside_character(Slice text, size_t offset)
{
    return offset < text.length && ((unsigned char)text.data[offset] & 0xC0) == 0x80;
}

void excerpt_write(Buffer *out, Slice source, Span span)
{
    size_t at = span.offset;
    if (!span.line || !source.length || at > source.length) {
        return;
    }
    size_t start = at;
    while (start > 0 && source.data[start - 1] != '\n' &&
           (at - start < CONTEXT_BYTES || is_inside_character(source, start))) {
        start--;
    }
    size_t end = at;
    while (end < source.length && source.data[end] != '\n' &&
           (end - at < CONTEXT_BYTES || is_inside_character(source, end))) {
        end++;
    }
    size_t stop = at + span.length < end ? at + span.length : end;
    bool starts_line = start == 0 || source.data[start - 1] == '\n';
    bool ends_line = end == source.length || source.data[end] == '\n';

    size_t indent = append_printable(out, starts_line ? SLICE("  ") : SLICE("  ..."));
    indent += append_printable(out, (Slice){source.data + start, at - start});
    size_t width = append_printable(out, (Slice){source.data + at, stop - at});
    append_printable(out, (Slice){source.data + stop, end - stop});
    buffer_format(out, "%s\n%*s^", ends_line ? "" : "...", (int)indent, "");
    for (size_t i = 1; i < width; i++) {
        buffer_append_char(out, '^');
    }
    buffer_append_char(out, '\n');
}
