#include "rdf/syntax/turtle_writer.h"

#include "rdf/syntax/escape.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

/* A subset of what Turtle allows, which old parsers read too. */
static bool is_plain_name(Slice name)
{
    for (size_t i = 0; i < name.length; i++) {
        char c = name.data[i];
        if (byte_is_in(c, BYTES_NOT_ALPHANUMERIC) && c != '_' && (c != '-' || !i)) {
            return false;
        }
    }
    return true;
}

bool turtle_is_prefix_name(Slice name)
{
    return !name.length || (byte_is_letter(name.data[0]) && is_plain_name(name));
}

const Prefix *turtle_find_prefix(const Prefixes *prefixes, Slice iri)
{
    const Prefix *best = NULL;
    for (size_t i = 0; prefixes && i < prefixes->count; i++) {
        const Prefix *prefix = &prefixes->items[i];
        if (prefix->iri.length > (best ? best->iri.length : 0) &&
            slice_starts_with(iri, prefix->iri) &&
            is_plain_name(slice_drop(iri, prefix->iri.length))) {
            best = prefix;
        }
    }
    return best;
}

void turtle_write_prefixes(Buffer *out, const Prefixes *prefixes)
{
    for (size_t i = 0; prefixes && i < prefixes->count; i++) {
        buffer_format(out, "@prefix %.*s: ", SLICE_ARGS(prefixes->items[i].name));
        escape_iri(out, prefixes->items[i].iri);
        buffer_append_text(out, " .\n");
    }
}

static void write_iri(Buffer *out, const Prefixes *prefixes, Slice iri)
{
    const Prefix *prefix = turtle_find_prefix(prefixes, iri);
    if (prefix) {
        buffer_append(out, prefix->name);
        buffer_append_char(out, ':');
        buffer_append(out, slice_drop(iri, prefix->iri.length));
    } else {
        escape_iri(out, iri);
    }
}

/* Parsers are known to rewrite any other number that is written bare. */
static bool can_stand_bare(const Term *literal)
{
    Slice value = literal->value;
    if (slice_equal(literal->datatype, SLICE(XSD "boolean"))) {
        return slice_equal(value, SLICE("true")) || slice_equal(value, SLICE("false"));
    }
    Slice digits = slice_drop(value, slice_starts_with(value, SLICE("-")));
    uint64_t number = 0;
    return slice_equal(literal->datatype, SLICE(XSD "integer")) &&
           slice_to_unsigned(digits, &number) && (digits.data[0] != '0' || value.length == 1);
}

static void write_literal(Buffer *out, const Prefixes *prefixes, const Term *literal)
{
    if (!prefixes || !literal->datatype.length) {
        ntriples_write_term(out, literal);
    } else if (can_stand_bare(literal)) {
        buffer_append(out, literal->value);
    } else {
        escape_string(out, literal->value);
        buffer_append(out, SLICE("^^"));
        write_iri(out, prefixes, literal->datatype);
    }
}

void turtle_write_term(Buffer *out, const Prefixes *prefixes, const Term *term)
{
    switch (term->kind) {
    case TERM_IRI:
        write_iri(out, prefixes, term->value);
        break;
    case TERM_BLANK:
        buffer_append(out, SLICE("_:"));
        escape_label(out, term->value);
        break;
    case TERM_LITERAL:
        write_literal(out, prefixes, term);
        break;
    case TERM_VARIABLE:
    case TERM_NONE:
        ntriples_write_term(out, term);
        break;
    }
}

void turtle_write_predicate(Buffer *out, const Prefixes *prefixes, const Term *predicate)
{
    if (prefixes && slice_equal(predicate->value, SLICE(RDF "type"))) {
        buffer_append_char(out, 'a');
    } else {
        write_iri(out, prefixes, predicate->value);
    }
}

bool turtle_check_term(const Term *term, Error *error)
{
    return !term->language.length || text_is_language_tag(term->language) ||
           FAIL(error, ERROR_NOT_ACCEPTABLE,
                "\"%.*s\" cannot be written as a language tag; ask for JSON",
                SLICE_ARGS(text_excerpt(term->language, 40)));
}

bool turtle_check_triple(const Triple *triple, Error *error)
{
    TermKind subject = triple->subject.kind;
    TermKind object = triple->object.kind;
    if ((subject != TERM_IRI && subject != TERM_BLANK) || triple->predicate.kind != TERM_IRI ||
        object == TERM_NONE || object == TERM_VARIABLE || triple->graph.kind == TERM_LITERAL ||
        triple->graph.kind == TERM_VARIABLE) {
        return FAIL(error, ERROR_NOT_ACCEPTABLE,
                    "a triple has a term where RDF does not allow it; ask for JSON");
    }
    return turtle_check_term(&triple->object, error);
}
