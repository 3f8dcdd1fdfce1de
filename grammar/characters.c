#include "grammar/characters.h"

#include "rdf/text.h"

#include <utf8proc.h>

int32_t character_read(Slice text, size_t *length)
{
    int32_t character = NO_CHARACTER;
    size_t read = text_decode(text, &character);
    *length = read ? read : text.length > 0;
    return read ? character : NO_CHARACTER;
}

int32_t character_read_escape(Slice text, size_t *length)
{
    int32_t character = NO_CHARACTER;
    *length = text_decode_escape(text, &character);
    return *length ? character : NO_CHARACTER;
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

Slice characters_unescape(Arena *arena, Slice text, bool decodes_all)
{
    char *out = ARENA_ARRAY(arena, char, text.length);
    size_t written = 0;
    while (text.length) {
        size_t length = 0;
        int32_t c = character_read_escape(text, &length);
        if (c != NO_CHARACTER && (decodes_all || !ends_string(c))) {
            written += character_write(out + written, c);
        } else {
            length = !decodes_all && slice_starts_with(text, SLICE("\\\\")) ? 2 : 1;
            memcpy(out + written, text.data, length);
            written += length;
        }
        text = slice_drop(text, length);
    }
    return (Slice){out, written};
}

bool is_hex_digit(int32_t c)
{
    return c < 0x80 && byte_is_hex((char)c);
}

bool is_prefix_start(int32_t c)
{
    return c != '_' && character_starts_name(c);
}

bool is_name_start(int32_t c)
{
    return is_digit(c) || character_starts_name(c);
}

bool is_variable_part(int32_t c)
{
    return c != '-' && character_continues_name(c);
}

bool is_iri_part(int32_t c)
{
    return c >= 0x80 || (c != NO_CHARACTER && !byte_is_in((char)c, BYTES_ESCAPED_IN_IRI));
}
