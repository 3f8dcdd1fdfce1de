#include "rdf/syntax/ntriples.h"

#include "rdf/syntax/escape.h"
#include "rdf/syntax/scanner.h"

void ntriples_write_term(Buffer *out, const Term *term)
{
    switch (term->kind) {
    case TERM_IRI:
        escape_iri(out, term->value);
        break;
    case TERM_LITERAL:
        escape_string(out, term->value);
        if (term->language.length) {
            buffer_append_char(out, '@');
            buffer_append(out, term->language);
        } else if (term->datatype.length) {
            buffer_append(out, SLICE("^^"));
            escape_iri(out, term->datatype);
        }
        break;
    case TERM_BLANK:
    case TERM_VARIABLE:
    case TERM_NONE:
        term_write(out, term);
        break;
    }
}

void ntriples_write(Buffer *out, const Triple *triple)
{
    ntriples_write_term(out, &triple->subject);
    buffer_append_char(out, ' ');
    ntriples_write_term(out, &triple->predicate);
    buffer_append_char(out, ' ');
    ntriples_write_term(out, &triple->object);
    buffer_append(out, SLICE(" .\n"));
}

void ntriples_write_canonical(Buffer *out, const Triple *triple)
{
    ntriples_write(out, triple);
    if (out->overflowed) {
        return;
    }
    size_t end = out->length - SLICE(" .\n").length;
    for (size_t i = end - triple->object.language.length; i < end; i++) {
        if (out->data[i] >= 'A' && out->data[i] <= 'Z') {
            out->data[i] |= 0x20;
        }
    }
}

static bool read_term(Scanner *scanner, Term *term, Error *error)
{
    Lexeme lexeme;
    return scanner_next(scanner, &lexeme, error) && lexeme_to_term(&lexeme, term, error);
}

static bool read_end(Scanner *scanner, Error *error)
{
    Lexeme lexeme;
    TRY(scanner_next(scanner, &lexeme, error));
    return lexeme.kind == LEXEME_END || lexeme_reject(&lexeme, "nothing more", error);
}

bool ntriples_parse_term(Arena *arena, Slice text, Term *term, Error *error)
{
    Scanner scanner = {.rest = text, .arena = arena};
    return read_term(&scanner, term, error) && read_end(&scanner, error);
}

bool ntriples_parse(Arena *arena, Slice line, Triple *triple, Error *error)
{
    Scanner scanner = {.rest = line, .arena = arena};
    Lexeme dot;
    TRY(read_term(&scanner, &triple->subject, error));
    TRY(read_term(&scanner, &triple->predicate, error));
    TRY(read_term(&scanner, &triple->object, error));
    TRY(scanner_next(&scanner, &dot, error));
    TRY(lexeme_is_mark(&dot, '.') || lexeme_reject(&dot, "\".\"", error));
    return read_end(&scanner, error);
}
