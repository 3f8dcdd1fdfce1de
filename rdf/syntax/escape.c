#include "rdf/syntax/escape.h"

#include "rdf/text.h"

static void write_code(Buffer *out, const char *lead, char byte)
{
    static const char digits[] = "0123456789ABCDEF";
    buffer_append_text(out, lead);
    buffer_append_char(out, digits[(unsigned char)byte >> 4]);
    buffer_append_char(out, digits[byte & 15]);
}

typedef unsigned char Block __attribute__((vector_size(16)));

static bool block_is_plain(const char *bytes)
{
    Block block;
    memcpy(&block, bytes, sizeof block);
    Block marks = (Block)((block < ' ') | (block == '"') | (block == '\\'));
    uint64_t halves[2];
    memcpy(halves, &marks, sizeof halves);
    return !(halves[0] | halves[1]);
}

/* How much at the start surely needs no escape in a string. Nearly every term of an answer needs
 * none, and whole blocks tell that faster than the table of bytes does. */
static size_t plain_length(Slice text)
{
    if (text.length < sizeof(Block)) {
        return 0;
    }
    size_t last = text.length - sizeof(Block);
    for (size_t length = 0; length < last; length += sizeof(Block)) {
        if (!block_is_plain(text.data + length)) {
            return length;
        }
    }
    return block_is_plain(text.data + last) ? text.length : last;
}

void escape_string(Buffer *out, Slice text)
{
    static const char *const escapes[128] = {
        ['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", ['"'] = "\\\"", ['\\'] = "\\\\",
    };
    size_t plain = plain_length(text);
    buffer_append_char(out, '"');
    buffer_append(out, (Slice){text.data, plain});
    text = slice_drop(text, plain);
    for (; text_copy_until(out, &text, BYTES_ESCAPED_IN_STRING); text = slice_drop(text, 1)) {
        const char *escape = escapes[(unsigned char)text.data[0]];
        if (escape) {
            buffer_append(out, (Slice){escape, 2});
        } else {
            write_code(out, "\\u00", text.data[0]);
        }
    }
    buffer_append_char(out, '"');
}

void escape_iri(Buffer *out, Slice iri)
{
    buffer_append_char(out, '<');
    for (; text_copy_until(out, &iri, BYTES_ESCAPED_IN_IRI); iri = slice_drop(iri, 1)) {
        write_code(out, "\\u00", iri.data[0]);
    }
    buffer_append_char(out, '>');
}

void escape_label(Buffer *out, Slice label)
{
    if (!label.length) {
        buffer_append_char(out, '_');
    }
    for (; text_copy_until(out, &label, BYTES_NOT_ALPHANUMERIC); label = slice_drop(label, 1)) {
        write_code(out, "_", label.data[0]);
    }
}

void escape_csv(Buffer *out, Slice text, char separator)
{
    /* At the start of a file, a reader would drop a bare byte-order mark. */
    bool needs_quotes = slice_starts_with(text, TEXT_BYTE_ORDER_MARK);
    if (separator == ',') {
        needs_quotes |= text_find(text, BYTES_QUOTED_IN_CSV) < text.length;
    } else {
        for (size_t i = 0; i < text.length && !needs_quotes; i++) {
            char c = text.data[i];
            needs_quotes = c == separator || (c != ',' && byte_is_in(c, BYTES_QUOTED_IN_CSV));
        }
    }
    if (!needs_quotes) {
        buffer_append(out, text);
        return;
    }
    buffer_append_char(out, '"');
    for (; text_copy_until(out, &text, BYTES_QUOTED_IN_CSV); text = slice_drop(text, 1)) {
        if (text.data[0] == '"') {
            buffer_append_char(out, '"');
        }
        buffer_append_char(out, text.data[0]);
    }
    buffer_append_char(out, '"');
}

static bool escape_xml(Buffer *out, Slice text, const char *const escapes[128], Error *error)
{
    for (; text_copy_until(out, &text, BYTES_ESCAPED_IN_XML); text = slice_drop(text, 1)) {
        int32_t character = 0;
        text_decode(text, &character);
        const char *escape = character >= 0 && character < 128 ? escapes[character] : NULL;
        if (escape) {
            buffer_append_text(out, escape);
        } else if (character > ' ' && character != 0xFFFE && character != 0xFFFF) {
            buffer_append_char(out, text.data[0]);
        } else {
            return FAIL(error, ERROR_NOT_ACCEPTABLE,
                        "XML cannot hold the character U+%04X; ask for JSON or Turtle",
                        (unsigned)(character < 0 ? 0xFFFD : character));
        }
    }
    return true;
}

bool escape_xml_text(Buffer *out, Slice text, Error *error)
{
    static const char *const escapes[128] = {
        ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;",
        ['\t'] = "\t",   ['\n'] = "\n",  ['\r'] = "&#xD;",
    };
    return escape_xml(out, text, escapes, error);
}

bool escape_xml_attribute(Buffer *out, Slice text, Error *error)
{
    static const char *const escapes[128] = {
        ['&'] = "&amp;",  ['<'] = "&lt;",   ['"'] = "&quot;",
        ['\t'] = "&#x9;", ['\n'] = "&#xA;", ['\r'] = "&#xD;",
    };
    return escape_xml(out, text, escapes, error);
}
