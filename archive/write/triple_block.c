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

static const char *find_prefix(TripleBlock *block, Slice namespace)
{
    const char *name = map_get(&block->prefixes, namespace);
    if (!name) {
        name = arena_format(&block->arena, "p%zu:", block->prefixes.count).data;
        map_put(&block->arena, &block->prefixes, arena_copy(&block->arena, namespace), name);
        sparql_append(&block->prologue, "PREFIX ~ $\n", slice_of(name), namespace);
    }
    return name;
}

static void write_term(TripleBlock *block, const Term *term)
{
    Slice namespace =
        block->uses_prefixes && term->kind == TERM_IRI ? find_namespace(term->value) : SLICE("");
    if (namespace.length) {
        buffer_append_text(&block->triples, find_prefix(block, namespace));
        buffer_append(&block->triples, slice_drop(term->value, namespace.length));
    } else {
        term_write(&block->triples, term);
    }
    buffer_append_char(&block->triples, ' ');
}

void triple_block_add(TripleBlock *block, const Triple *stored)
{
    if (slice_equal(block->subject, stored->subject.value)) {
        buffer_append_char(&block->triples, ';');
    } else {
        buffer_append_text(&block->triples, block->triples.length ? ".\n" : "");
        block->subject = arena_copy(&block->arena, stored->subject.value);
        write_term(block, &stored->subject);
    }
    write_term(block, &stored->predicate);
    write_term(block, &stored->object);
}

void triple_block_free(TripleBlock *block)
{
    buffer_free(&block->prologue);
    buffer_free(&block->triples);
    arena_free(&block->arena);
    *block = triple_block_new(block->uses_prefixes);
}
