#include "rdf/text.h"

#include "base/memory.h"

#include <utf8proc.h>

#define IN_RANGE(c, first, last) ((c) >= (first) && (c) <= (last))
#define IS_ALPHANUMERIC(c) (IN_RANGE(c, '0', '9') || IN_RANGE(c, 'A', 'Z') || IN_RANGE(c, 'a', 'z'))
#define IS_IN_HOST(c)                                                                              \
    (IS_ALPHANUMERIC(c) || IN_RANGE(c, '&', '.') || (c) == '!' || (c) == '$' || (c) == ';' ||      \
     (c) == '=' || (c) == '_' || (c) == '~')
#define IS_IN_PATH(c) (IS_IN_HOST(c) || (c) == ':' || (c) == '@' || (c) == '/')
#define IS_ESCAPED_IN_STRING(c) ((c) < ' ' || (c) == '"' || (c) == '\\')
#define IS_ESCAPED_IN_IRI(c)                                                                       \
    (IS_ESCAPED_IN_STRING(c) || (c) == ' ' || (c) == '<' || (c) == '>' || (c) == '^' ||            \
     (c) == '`' || IN_RANGE(c, '{', '}'))
#define IS_ESCAPED_IN_XML(c)                                                                       \
    ((c) < ' ' || (c) == '"' || (c) == '&' || (c) == '<' || (c) == '>' || (c) == 0xEF)
#define IS_QUOTED_IN_CSV(c) ((c) == '"' || (c) == ',' || (c) == '\n' || (c) == '\r')

#define SETS(c)                                                                                    \
    (IS_ESCAPED_IN_IRI(c) * BYTES_ESCAPED_IN_IRI +                                                 \
     IS_ESCAPED_IN_STRING(c) * BYTES_ESCAPED_IN_STRING +                                           \
     IS_ESCAPED_IN_XML(c) * BYTES_ESCAPED_IN_XML + IS_QUOTED_IN_CSV(c) * BYTES_QUOTED_IN_CSV +     \
     ((c) == '\'') * BYTES_APOSTROPHE + ((c) >= 0x80) * BYTES_NOT_ASCII +                          \
     !IS_ALPHANUMERIC(c) * BYTES_NOT_ALPHANUMERIC + !IS_IN_HOST(c) * BYTES_NOT_IN_HOST +           \
     !IS_IN_PATH(c) * BYTES_NOT_IN_PATH)
#define SETS_4(c) SETS(c), SETS((c) + 1), SETS((c) + 2), SETS((c) + 3)
#define SETS_16(c) SETS_4(c), SETS_4((c) + 4), SETS_4((c) + 8), SETS_4((c) + 12)
#define SETS_64(c) SETS_16(c), SETS_16((c) + 16), SETS_16((c) + 32), SETS_16((c) + 48)

const uint16_t text_byte_sets[256] = {SETS_64(0), SETS_64(64), SETS_64(128), SETS_64(192)};

size_t text_decode(Slice text, int32_t *character)
{
    if (text.length && !byte_is_in(text.data[0], BYTES_NOT_ASCII)) {
        *character = (unsigned char)text.data[0];
        return 1;
    }
    utf8proc_ssize_t length =
        utf8proc_iterate((const utf8proc_uint8_t *)text.data,
                         (utf8proc_ssize_t)slice_take(text, 4).length, character);
    return length > 0 ? (size_t)length : 0;
}

void text_encode(Buffer *out, int32_t character)
{
    utf8proc_uint8_t bytes[4];
    size_t length = (size_t)utf8proc_encode_char(character, bytes);
    buffer_append(out, (Slice){(const char *)bytes, length});
}

size_t text_decode_escape(Slice text, int32_t *character)
{
    size_t length = slice_starts_with(text, SLICE("\\u"))   ? 6
                    : slice_starts_with(text, SLICE("\\U")) ? 10
                                                            : 0;
    if (!length || text.length < length) {
        return 0;
    }
    uint32_t code = 0;
    for (size_t i = 2; i < length; i++) {
        char digit = text.data[i];
        if (!byte_is_hex(digit)) {
            return 0;
        }
        code =
            code << 4 | (uint32_t)(byte_is_digit(digit) ? digit - '0' : (digit | 0x20) - 'a' + 10);
    }
    *character = (int32_t)code;
    return code <= 0x10FFFF && utf8proc_codepoint_valid(*character) ? length : 0;
}

char text_unescape_letter(char letter)
{
    static const char meanings[256] = {
        ['t'] = '\t', ['b'] = '\b', ['n'] = '\n',  ['r'] = '\r',
        ['f'] = '\f', ['"'] = '"',  ['\''] = '\'', ['\\'] = '\\',
    };
    return meanings[(unsigned char)letter];
}

static bool is_ascii_word(const char *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return !(word & UINT64_C(0x8080808080808080));
}

static size_t ascii_length(Slice text)
{
    const size_t word = sizeof(uint64_t);
    size_t length = 0;
    while (length + word <= text.length && is_ascii_word(text.data + length)) {
        length += word;
    }
    if (length && length + word > text.length && is_ascii_word(text.data + text.length - word)) {
        return text.length;
    }
    while (length < text.length && !byte_is_in(text.data[length], BYTES_NOT_ASCII)) {
        length++;
    }
    return length;
}

size_t text_valid_length(Slice text)
{
    size_t valid = ascii_length(text);
    while (valid < text.length) {
        int32_t character = 0;
        size_t length = text_decode(slice_drop(text, valid), &character);
        if (!length) {
            break;
        }
        valid += length;
        valid += ascii_length(slice_drop(text, valid));
    }
    return valid;
}

Slice text_excerpt(Slice text, size_t count)
{
    text = slice_take(text, text_valid_length(slice_take(text, count)));
    size_t length = 0;
    while (length < text.length && (unsigned char)text.data[length] >= ' ') {
        length++;
    }
    return slice_take(text, length);
}

uint64_t text_count_lines(Slice text)
{
    if (!text.length) {
        return 0;
    }
    uint64_t count = 0;
    const char *end = text.data + text.length;
    for (const char *at = text.data; (at = memchr(at, '\n', (size_t)(end - at))); at++) {
        count++;
    }
    for (const char *at = text.data; (at = memchr(at, '\r', (size_t)(end - at))); at++) {
        count += at + 1 == end || at[1] != '\n';
    }
    return count;
}

bool character_starts_name(int32_t character)
{
    static const int32_t ranges[][2] = {
        {'A', 'Z'},       {'_', '_'},       {'a', 'z'},       {0xC0, 0xD6},     {0xD8, 0xF6},
        {0xF8, 0x2FF},    {0x370, 0x37D},   {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F},
        {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
    };
    for (size_t i = 0; i < COUNT_OF(ranges) && character >= ranges[i][0]; i++) {
        if (character <= ranges[i][1]) {
            return true;
        }
    }
    return false;
}

bool character_continues_name(int32_t character)
{
    return IN_RANGE(character, '0', '9') || character == '-' || character_starts_name(character) ||
           character == 0xB7 || IN_RANGE(character, 0x300, 0x36F) ||
           IN_RANGE(character, 0x203F, 0x2040);
}

bool text_is_xml_name(Slice text)
{
    for (size_t i = 0, length = 0; i < text.length; i += length) {
        int32_t character = 0;
        length = text_decode(slice_drop(text, i), &character);
        bool fits = i ? character == '.' || character_continues_name(character)
                      : character_starts_name(character);
        if (!length || !fits) {
            return false;
        }
    }
    return text.length > 0;
}

bool text_is_language_tag(Slice text)
{
    bool is_first_part = true;
    size_t part_length = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '-' && part_length) {
            is_first_part = false;
            part_length = 0;
        } else if (byte_is_letter(text.data[i]) ||
                   (!is_first_part && byte_is_digit(text.data[i]))) {
            part_length++;
        } else {
            return false;
        }
    }
    return part_length > 0;
}
