#include "grammar/characters.h"

#include "base/memory.h"

#include <utf8proc.h>

int32_t character_read(Slice text, size_t *length)
{
    *length = text.length ? 1 : 0;
    if (text.length == 0) {
        return NO_CHARACTER;
    }
    if ((unsigned char)text.data[0] < 0x80) {
        return text.data[0];
    }
    utf8proc_int32_t character = NO_CHARACTER;
    utf8proc_ssize_t read = utf8proc_iterate((const utf8proc_uint8_t *)text.data,
                                             (utf8proc_ssize_t)text.length, &character);
    if (read <= 0) {
        return NO_CHARACTER;
    }
    *length = (size_t)read;
    return character;
}

int32_t character_read_escape(Slice text, size_t *length)
{
    bool is_short = slice_starts_with(text, SLICE("\\u"));
    *length = is_short ? 6 : 10;
    if (text.length < *length || (!is_short && !slice_starts_with(text, SLICE("\\U")))) {
        return NO_CHARACTER;
    }
    uint32_t value = 0;
    for (size_t i = 2; i < *length; i++) {
        char c = text.data[i];
        if (!is_hex_digit(c)) {
            return NO_CHARACTER;
        }
        value = value << 4 | (uint32_t)(is_digit(c) ? c - '0' : (c | 0x20) - 'a' + 10);
    }
    return value <= 0x10FFFF && utf8proc_codepoint_valid((int32_t)value) ? (int32_t)value
                                                                         : NO_CHARACTER;
}

size_t character_write(char *out, int32_t character)
{
    return (size_t)utf8proc_encode_char(character, (utf8proc_uint8_t *)out);
}

bool characters_have_escape(Slice text)
{
    return slice_find(text, SLICE("\\u")) != SLICE_NOT_FOUND ||
           slice_find(text, SLICE("\\U")) != SLICE_NOT_FOUND;
}

static bool ends_string(int32_t c)
{
    return c == '"' || c == '\'' || c == '\\' || c == '\n' || c == '\r';
}

Slice characters_unescape(Arena *arena, Slice text, bool is_blind)
{
    char *out = ARENA_ARRAY(arena, char, text.length);
    size_t written = 0;
    while (text.length) {
        size_t length = 0;
        int32_t c = character_read_escape(text, &length);
        if (c != NO_CHARACTER && (is_blind || !ends_string(c))) {
            written += character_write(out + written, c);
        } else {
            length = !is_blind && slice_starts_with(text, SLICE("\\\\")) ? 2 : 1;
            memcpy(out + written, text.data, length);
            written += length;
        }
        text = slice_drop(text, length);
    }
    return (Slice){out, written};
}

bool is_hex_digit(int32_t c)
{
    return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}

bool is_prefix_start(int32_t c)
{
    static const int32_t ranges[][2] = {
        {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
        {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
        {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
    };
    for (size_t i = 0; i < COUNT_OF(ranges) && c >= ranges[i][0]; i++) {
        if (c <= ranges[i][1]) {
            return true;
        }
    }
    return is_letter(c);
}

bool is_name_start(int32_t c)
{
    return is_prefix_start(c) || c == '_' || is_digit(c);
}

bool is_variable_part(int32_t c)
{
    return is_name_start(c) || c == 0xB7 || (c >= 0x300 && c <= 0x36F) || c == 0x203F ||
           c == 0x2040;
}

bool is_name_part(int32_t c)
{
    return c == '-' || is_variable_part(c);
}

bool is_iri_part(int32_t c)
{
    return c > ' ' && c != '<' && c != '>' && c != '"' && c != '{' && c != '}' && c != '|' &&
           c != '^' && c != '`' && c != '\\';
}
