#include "present/excerpt.h"

#include "base/printable.h"

#define CONTEXT_BYTES 60

/* Returns the columns that it takes. */
static size_t append_printable(Buffer *out, Slice text)
{
    size_t start = out->length;
    size_t piece = 0;
    for (size_t i = 0; i <= text.length; i++) {
        /* Tabs and the CR of a line end are a query's layout, which escapes would clutter. */
        if (i == text.length || text.data[i] == '\t' || text.data[i] == '\r') {
            printable_append(out, (Slice){text.data + piece, i - piece}, PRINTABLE_LINE);
            buffer_append_text(out, i < text.length ? " " : "");
            piece = i + 1;
        }
    }
    return printable_width(slice_drop(buffer_slice(out), start));
}

Slice excerpt_printable(Arena *arena, Slice text)
{
    return printable_copy(arena, text, PRINTABLE_MESSAGE);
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
