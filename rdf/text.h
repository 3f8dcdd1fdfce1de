/* The classes of characters that RDF's syntaxes are made of, and fast searches for them. */
#pragma once

#include "base/buffer.h"

#define TEXT_BYTE_ORDER_MARK SLICE("\xEF\xBB\xBF")

/* Sets of bytes, to be combined with "|". */
typedef enum {
    BYTES_ESCAPED_IN_IRI = 1 << 0,
    BYTES_ESCAPED_IN_STRING = 1 << 1, /* In JSON and in N-Triples. */
    BYTES_ESCAPED_IN_XML = 1 << 2,    /* With the first byte of U+FFFE and U+FFFF. */
    BYTES_QUOTED_IN_CSV = 1 << 3,
    BYTES_APOSTROPHE = 1 << 4,
    BYTES_NOT_ASCII = 1 << 5,
    BYTES_NOT_ALPHANUMERIC = 1 << 6,
    BYTES_NOT_IN_HOST = 1 << 7, /* All but RFC 3986's "unreserved" and "sub-delims". */
    BYTES_NOT_IN_PATH = 1 << 8, /* Those, less ":", "@" and "/". */
} ByteSet;

extern const uint16_t text_byte_sets[256];

static inline bool byte_is_in(char byte, unsigned set)
{
    return text_byte_sets[(unsigned char)byte] & set;
}

static inline bool byte_is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool byte_is_letter(char byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static inline bool byte_is_hex(char byte)
{
    return byte_is_digit(byte) || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'f');
}

/* The offset of the first byte in `set`, or the length. */
static inline size_t text_find(Slice text, unsigned set)
{
    const unsigned char *bytes = (const unsigned char *)text.data;
    const uint16_t *sets = text_byte_sets;
    size_t i = 0;
    while (
        i + 4 <= text.length &&
        !((sets[bytes[i]] | sets[bytes[i + 1]] | sets[bytes[i + 2]] | sets[bytes[i + 3]]) & set)) {
        i += 4;
    }
    while (i < text.length && !(sets[bytes[i]] & set)) {
        i++;
    }
    return i;
}

/* Appends the bytes before the first in `set`, and moves `rest` to it. False if there is none. */
static inline bool text_copy_until(Buffer *out, Slice *rest, unsigned set)
{
    size_t length = text_find(*rest, set);
    buffer_append(out, (Slice){rest->data, length});
    *rest = slice_drop(*rest, length);
    return rest->length > 0;
}

/* Reads the first character and returns its length in bytes, or 0 if it is not UTF-8. */
size_t text_decode(Slice text, int32_t *character);
void text_encode(Buffer *out, int32_t character);

/* The same for a \uXXXX or \UXXXXXXXX escape; 0 if none is there, or it names no character. */
size_t text_decode_escape(Slice text, int32_t *character);

/* What a backslash and `letter` mean in a string of Turtle or SPARQL, or 0 if nothing. */
char text_unescape_letter(char letter);

/* How many bytes at the start are whole characters of UTF-8. */
size_t text_valid_length(Slice text);

/* At most `count` bytes, ending between two characters and before any line break: for messages. */
Slice text_excerpt(Slice text, size_t count);

/* Counts line feeds, and carriage returns that none follows. */
uint64_t text_count_lines(Slice text);

/* What may start and what may continue a name, in Turtle, SPARQL and XML alike. A name may
 * also hold full stops, by rules that differ. */
bool character_starts_name(int32_t character);
bool character_continues_name(int32_t character);

/* Whether it is a name without a colon in XML. */
bool text_is_xml_name(Slice text);

/* Whether Turtle can write it after "@". */
bool text_is_language_tag(Slice text);
