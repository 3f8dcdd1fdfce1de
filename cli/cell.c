#include "cli/cell.h"

#include <utf8proc.h>

/* The bytes in the first character, which is -1 if they are not UTF-8. */
static size_t decode(Slice text, int32_t *character)
{
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, character);
    return length > 0 ? (size_t)length : 1;
}

static bool steers_terminal(int32_t character)
{
    bool overrides_direction = (character >= 0x202A && character <= 0x202E) ||
                               (character >= 0x2066 && character <= 0x2069);
    return overrides_direction || utf8proc_category(character) == UTF8PROC_CATEGORY_CC;
}

void cell_append_printable(Buffer *out, Slice text)
{
    while (text.length) {
        int32_t character;
        size_t length = decode(text, &character);
        if (character < 0) {
            buffer_format(out, "\\x%02X", (unsigned char)text.data[0]);
        } else if (character == '\n' || character == '\r' || character == '\t') {
            buffer_append_text(out, character == '\n' ? "\\n" : character == '\r' ? "\\r" : "\\t");
        } else if (steers_terminal(character)) {
            buffer_format(out, "\\u%04X", (unsigned)character);
        } else {
            buffer_append(out, slice_take(text, length));
        }
        text = slice_drop(text, length);
    }
}

size_t cell_count(Slice text)
{
    size_t count = 0;
    while (text.length) {
        int32_t character;
        text = slice_drop(text, decode(text, &character));
        count += (size_t)utf8proc_charwidth(character);
    }
    return count;
}

Slice cell_take_line(Slice *rest, size_t width)
{
    Slice text = *rest;
    size_t end = 0;
    size_t space = 0;
    for (size_t used = 0; end < text.length;) {
        int32_t character;
        size_t length = decode(slice_drop(text, end), &character);
        space = character == ' ' ? end : space;
        used += (size_t)utf8proc_charwidth(character);
        if (used > width && end > 0) {
            *rest = slice_drop(text, space ? space + 1 : end);
            return slice_take(text, space ? space : end);
        }
        end += length;
    }
    *rest = slice_drop(text, end);
    return text;
}
