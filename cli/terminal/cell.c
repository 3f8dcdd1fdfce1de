#include "cli/terminal/cell.h"
#include <sys/ioctl.h>

#include <utf8proc.h>

/* The bytes in the first character, which is -1 if they are not UTF-8. */
static size_t decode(Slice text, int32_t *character)
{
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, character);
    return length > 0 ? (size_t)length : 1;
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

size_t terminal_width(int descriptor)
{
    struct winsize size;
    if (ioctl(descriptor, TIOCGWINSZ, &size) != 0) {
        return 0;
    }
    return size.ws_col ? size.ws_col : 80;
}
