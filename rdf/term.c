#include "rdf/term.h"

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
    static const bool is_delimiter[256] = {
        ['<'] = true, ['>'] = true, ['"'] = true, ['{'] = true,  ['}'] = true,
        ['|'] = true, ['^'] = true, ['`'] = true, ['\\'] = true,
    };
    buffer_append_char(out, '<');
    size_t start = 0;
    for (size_t i = 0; i < iri.length; i++) {
        unsigned char c = (unsigned char)iri.data[i];
        if (c <= ' ' || is_delimiter[c]) {
            buffer_append(out, (Slice){iri.data + start, i - start});
            buffer_append_percent_encoded(out, (Slice){iri.data + i, 1});
            start = i + 1;
        }
    }
    buffer_append(out, slice_drop(iri, start));
    buffer_append_char(out, '>');
}

static void write_string(Buffer *out, Slice text)
{
    static const char *const escapes[128] = {
        ['\t'] = "\\t", ['\n'] = "\\n", ['\r'] = "\\r", ['"'] = "\\\"", ['\\'] = "\\\\",
    };
    buffer_append_char(out, '"');
    size_t start = 0;
    for (size_t i = 0; i < text.length; i++) {
        unsigned char c = (unsigned char)text.data[i];
        /* SPARQL lets a store decode \u escapes before it parses, which would turn the text
         * \\u0022 into a quote. A "u" after a backslash is therefore an escape itself. */
        bool follows_backslash = (c == 'u' || c == 'U') && i > 0 && text.data[i - 1] == '\\';
        if (c >= ' ' && c != '"' && c != '\\' && !follows_backslash) {
            continue;
        }
        buffer_append(out, (Slice){text.data + start, i - start});
        if (escapes[c]) {
            buffer_append_text(out, escapes[c]);
        } else {
            buffer_format(out, "\\u%04X", c);
        }
        start = i + 1;
    }
    buffer_append(out, slice_drop(text, start));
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
