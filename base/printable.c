#include "base/printable.h"

#include <utf8proc.h>

/* Unicode's property Bidi_Control, which utf8proc does not give. */
static bool is_bidirectional_control(int32_t character)
{
    return character == 0x061C || character == 0x200E || character == 0x200F ||
           (character >= 0x202A && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

static bool needs_escape(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP || is_bidirectional_control(character);
}

static bool starts_with_layout(Slice text, PrintableLayout layout)
{
    if (layout == PRINTABLE_TEXT) {
        /* A carriage return alone would let what follows overwrite its line. */
        return text.data[0] == '\n' || text.data[0] == '\t' ||
               slice_starts_with(text, SLICE("\r\n"));
    }
    return layout == PRINTABLE_MESSAGE && slice_starts_with(text, SLICE("\n  "));
}

/* Returns how many bytes of `text` it took. */
static size_t append_character(Buffer *out, Slice text, PrintableLayout layout)
{
    int32_t character;
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, &character);
    if (length <= 0) {
        buffer_format(out, "\\x%02X", (unsigned char)text.data[0]);
        return 1;
    }
    if (!needs_escape(character) || starts_with_layout(text, layout)) {
        buffer_append(out, slice_take(text, (size_t)length));
    } else if (character == '\n' || character == '\r' || character == '\t') {
        buffer_append_text(out, character == '\n' ? "\\n" : character == '\r' ? "\\r" : "\\t");
    } else {
        buffer_format(out, "\\u%04X", (unsigned)character);
    }
    return (size_t)length;
}

void printable_append(Buffer *out, Slice text, PrintableLayout layout)
{
    while (text.length) {
        size_t plain = 0;
        while (plain < text.length && text.data[plain] >= ' ' && text.data[plain] <= '~') {
            plain++;
        }
        buffer_append(out, slice_take(text, plain));
        text = slice_drop(text, plain ? plain : append_character(out, text, layout));
    }
}

Slice printable_copy(Arena *arena, Slice text, PrintableLayout layout)
{
    Buffer printable = buffer_new(PRINTABLE_GROWTH * text.length);
    printable_append(&printable, text, layout);
    return buffer_finish(&printable, arena);
}

size_t printable_width(Slice line)
{
    size_t width = 0;
    while (line.length) {
        int32_t character;
        utf8proc_ssize_t length =
            utf8proc_iterate((const uint8_t *)line.data, (utf8proc_ssize_t)line.length, &character);
        width += (size_t)utf8proc_charwidth(character);
        line = slice_drop(line, length > 0 ? (size_t)length : 1);
    }
    return width;
}
