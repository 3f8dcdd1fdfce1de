/* Terms and paths, as short as they can safely be. */
#include "grammar/printer.h"

#include "grammar/characters.h"
#include "grammar/lexer.h"
#include "rdf/vocabulary.h"

void put_line_break(Printer *printer)
{
    static const Slice indentation = SLICE_INIT("\n                                        ");
    buffer_append(printer->out, slice_take(indentation, 1 + 2 * printer->depth));
}

/* Only what every store reads as the local part of a name. */
static bool is_plain_local_name(Slice name)
{
    for (size_t i = 0; i < name.length; i++) {
        char c = name.data[i];
        if (!is_letter(c) && (i == 0 || (!is_digit(c) && c != '_'))) {
            return false;
        }
    }
    return name.length > 0;
}

void put_iri(Printer *printer, Slice iri)
{
    for (size_t i = 0; i < printer->prefixes.count && i < MOST_PRINTED_PREFIXES; i++) {
        const Prefix *prefix = &printer->prefixes.items[i];
        Slice local = slice_drop(iri, prefix->iri.length);
        if (slice_starts_with(iri, prefix->iri) && is_plain_local_name(local)) {
            printer->used_prefixes |= UINT64_C(1) << i;
            buffer_append(printer->out, prefix->name);
            put(printer, ":");
            buffer_append(printer->out, local);
            return;
        }
    }
    iri_write(printer->out, iri);
}

void put_variable(Printer *printer, Slice name)
{
    Term variable = term_variable(name);
    term_write(printer->out, &variable);
}

/* Whether the lexical form alone is read back as the same literal. */
static bool has_short_form(const Term *literal)
{
    Slice type = literal->datatype;
    if (slice_equal(type, SLICE(XSD "boolean"))) {
        return slice_equal(literal->value, SLICE("true")) ||
               slice_equal(literal->value, SLICE("false"));
    }
    TokenKind kind = slice_equal(type, SLICE(XSD "integer"))   ? TOKEN_INTEGER
                     : slice_equal(type, SLICE(XSD "decimal")) ? TOKEN_DECIMAL
                                                               : TOKEN_END;
    if (kind == TOKEN_END || literal->value.length == 0 || !is_digit(literal->value.data[0])) {
        return false;
    }
    Lexer lexer = lexer_new(literal->value);
    Token token = lexer_next(&lexer);
    return token.kind == kind && token.text.length == literal->value.length;
}

static void put_literal(Printer *printer, const Term *literal)
{
    if (literal->datatype.length == 0) {
        term_write(printer->out, literal);
    } else if (has_short_form(literal)) {
        buffer_append(printer->out, literal->value);
    } else {
        Term lexical = term_string(literal->value);
        term_write(printer->out, &lexical);
        put(printer, "^^");
        put_iri(printer, literal->datatype);
    }
}

void put_term(Printer *printer, const Term *term)
{
    switch (term->kind) {
    case TERM_IRI:
        put_iri(printer, term->value);
        break;
    case TERM_LITERAL:
        put_literal(printer, term);
        break;
    case TERM_BLANK:
    case TERM_VARIABLE:
    case TERM_NONE:
        term_write(printer->out, term);
        break;
    }
}

void put_predicate(Printer *printer, const Term *predicate)
{
    if (predicate->kind == TERM_IRI && slice_equal(predicate->value, SLICE(RDF "type"))) {
        put(printer, "a");
    } else {
        put_term(printer, predicate);
    }
}

static void put_steps(Printer *printer, const Path *path, const char *separator, bool are_bracketed)
{
    for (size_t i = 0; i < path->steps.count; i++) {
        const Path *step = path->steps.items[i];
        bool needs_brackets = are_bracketed && step->kind != PATH_LINK;
        put(printer, i ? separator : "");
        put(printer, needs_brackets ? "(" : "");
        put_path(printer, step);
        put(printer, needs_brackets ? ")" : "");
    }
}

void put_path(Printer *printer, const Path *path)
{
    static const struct {
        const char *before;
        const char *between;
        const char *after;
    } marks[] = {
        [PATH_INVERSE] = {"^", "", ""},      [PATH_SEQUENCE] = {"", "/", ""},
        [PATH_ALTERNATIVE] = {"", "|", ""},  [PATH_ZERO_OR_ONE] = {"", "", "?"},
        [PATH_ZERO_OR_MORE] = {"", "", "*"}, [PATH_ONE_OR_MORE] = {"", "", "+"},
        [PATH_NEGATED] = {"!(", "|", ")"},
    };
    if (path->kind == PATH_LINK) {
        put_iri(printer, path->iri);
        return;
    }
    put(printer, marks[path->kind].before);
    put_steps(printer, path, marks[path->kind].between, path->kind != PATH_NEGATED);
    put(printer, marks[path->kind].after);
}
