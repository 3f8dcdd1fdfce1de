#include "rdf/term.h"

#include "rdf/text.h"
#include "rdf/vocabulary.h"

#include <inttypes.h>

Term term_typed(Slice lexical, Slice datatype)
{
    Term term = term_string(lexical);
    if (!slice_equal(datatype, SLICE(XSD "string"))) {
        term.datatype = datatype;
    }
    return term;
}

Term term_integer(Arena *arena, int64_t value)
{
    return term_typed(arena_format(arena, "%" PRId64, value), SLICE(XSD "integer"));
}

Term term_boolean(bool value)
{
    return term_typed(value ? SLICE("true") : SLICE("false"), SLICE(XSD "boolean"));
}

bool term_equal(const Term *a, const Term *b)
{
    return a->kind == b->kind && slice_equal(a->value, b->value) &&
           slice_equal(a->datatype, b->datatype) &&
           slice_equal_ignoring_case(a->language, b->language);
}

Term term_copy(Arena *arena, const Term *term)
{
    Term copy = {.kind = term->kind, .value = arena_copy(arena, term->value)};
    if (term->datatype.length) {
        copy.datatype = arena_copy(arena, term->datatype);
    }
    if (term->language.length) {
        copy.language = arena_copy(arena, term->language);
    }
    return copy;
}

void iri_write(Buffer *out, Slice iri)
{
    buffer_append_char(out, '<');
    for (; text_copy_until(out, &iri, BYTES_ESCAPED_IN_IRI); iri = slice_drop(iri, 1)) {
        buffer_append_percent_encoded(out, slice_take(iri, 1));
    }
    buffer_append_char(out, '>');
}

static void write_string(Buffer *out, Slice text)
{
    static const char *const escapes[128] = {
        ['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", ['"'] = "\\\"", ['\\'] = "\\\\",
    };
    buffer_append_char(out, '"');
    while (text_copy_until(out, &text, BYTES_ESCAPED_IN_STRING)) {
        unsigned char c = (unsigned char)text.data[0];
        text = slice_drop(text, 1);
        if (escapes[c]) {
            buffer_append_text(out, escapes[c]);
        } else {
            buffer_format(out, "\\u%04X", c);
        }
        /* SPARQL lets a store decode \u escapes before it parses, which would turn the text
         * \\u0022 into a quote. A "u" after a backslash is therefore an escape itself. */
        if (c == '\\' && text.length && (text.data[0] | 0x20) == 'u') {
            buffer_format(out, "\\u%04X", (unsigned)text.data[0]);
            text = slice_drop(text, 1);
        }
    }
    buffer_append_char(out, '"');
}

void term_write(Buffer *out, const Term *term)
{
    switch (term->kind) {
    case TERM_NONE:
        buffer_append_text(out, "UNDEF");
        break;
    case TERM_BLANK:
        buffer_append_text(out, "_:");
        buffer_append(out, term->value);
        break;
    case TERM_VARIABLE:
        buffer_append_char(out, '?');
        buffer_append(out, term->value);
        break;
    case TERM_IRI:
        iri_write(out, term->value);
        break;
    case TERM_LITERAL:
        write_string(out, term->value);
        if (term->language.length) {
            buffer_append_char(out, '@');
            buffer_append_percent_encoded(out, term->language);
        } else if (term->datatype.length) {
            buffer_append_text(out, "^^");
            iri_write(out, term->datatype);
        }
        break;
    }
}

void triple_write(Buffer *out, const Triple *triple)
{
    term_write(out, &triple->subject);
    buffer_append_char(out, ' ');
    term_write(out, &triple->predicate);
    buffer_append_char(out, ' ');
    term_write(out, &triple->object);
    buffer_append_text(out, " .\n");
}
