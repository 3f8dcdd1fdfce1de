#include "archive/write/triple_block.h"

#include "rdf/text.h"
#include "store/sparql.h"

TripleBlock triple_block_new(bool uses_prefixes)
{
    return (TripleBlock){uses_prefixes, sparql_new(), .triples = sparql_new()};
}

/* Empty unless the rest can follow a prefix unescaped, and a parser that resolves the namespace
 * will leave it as it is. */
static Slice find_namespace(Slice iri)
{
    Slice start = iri;
    while (start.length && (!byte_is_in(start.data[start.length - 1], BYTES_NOT_ALPHANUMERIC) ||
                            start.data[start.length - 1] == '_')) {
        start.length--;
    }
    bool is_whole = (slice_ends_with(start, SLICE("/")) && !slice_ends_with(start, SLICE("//"))) ||
                    slice_ends_with(start, SLICE("#"));
    bool is_usual = slice_starts_with(start, SLICE("http://")) ||
                    slice_starts_with(start, SLICE("https://")) ||
                    slice_starts_with(start, SLICE("urn:"));
    return is_whole && is_usual ? start : SLICE("");
}

static const char *find_prefix(TripleBlock *template, Slice namespace)
{
    const char *name = map_get(&template->prefixes, namespace);
    if (!name) {
        name = arena_format(&template->arena, "p%zu:", template->prefixes.count).data;
        map_put(&template->arena, &template->prefixes, arena_copy(&template->arena, namespace),
                name);
        sparql_append(&template->prologue, "PREFIX ~ $\n", slice_of(name), namespace);
    }
    return name;
}

static void write_term(TripleBlock *template, const Term *term)
{
    Slice namespace =
        template->uses_prefixes && term->kind == TERM_IRI ? find_namespace(term->value) : SLICE("");
    if (namespace.length) {
        buffer_append_text(&template->triples, find_prefix(template, namespace));
        buffer_append(&template->triples, slice_drop(term->value, namespace.length));
    } else {
        term_write(&template->triples, term);
    }
    buffer_append_char(&template->triples, ' ');
}

void triple_block_add(TripleBlock *template, const Triple *stored)
{
    if (slice_equal(template->subject, stored->subject.value)) {
        buffer_append_char(&template->triples, ';');
    } else {
        buffer_append_text(&template->triples, template->triples.length ? ".\n" : "");
        template->subject = arena_copy(&template->arena, stored->subject.value);
        write_term(template, &stored->subject);
    }
    write_term(template, &stored->predicate);
    write_term(template, &stored->object);
}

void triple_block_free(TripleBlock *template)
{
    buffer_free(&template->prologue);
    buffer_free(&template->triples);
    arena_free(&template->arena);
    *template = triple_block_new(template->uses_prefixes);
}
