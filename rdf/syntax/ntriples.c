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

static void write_line(Buffer *out, const Triple *triple, bool is_canonical)
{
    ntriples_write_term(out, &triple->subject);
    buffer_append_char(out, ' ');
    ntriples_write_term(out, &triple->predicate);
    buffer_append_char(out, ' ');
    ntriples_write_term(out, &triple->object);
    for (size_t i = triple->object.language.length; is_canonical && !out->overflowed && i > 0;
         i--) {
        char *c = &out->data[out->length - i];
        *c = (char)(*c >= 'A' && *c <= 'Z' ? *c | 0x20 : *c);
    }
    if (triple->graph.kind != TERM_NONE) {
        buffer_append_char(out, ' ');
        ntriples_write_term(out, &triple->graph);
    }
    buffer_append(out, SLICE(" .\n"));
}

void ntriples_write(Buffer *out, const Triple *triple)
{
    write_line(out, triple, false);
}

void ntriples_write_canonical(Buffer *out, const Triple *triple)
{
    write_line(out, triple, true);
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
    triple->graph = (Term){0};
    if (dot.kind == LEXEME_IRI || dot.kind == LEXEME_BLANK) {
        TRY(lexeme_to_term(&dot, &triple->graph, error) && scanner_next(&scanner, &dot, error));
    }
    TRY(lexeme_is_mark(&dot, '.') || lexeme_reject(&dot, "\".\"", error));
    return read_end(&scanner, error);
}
