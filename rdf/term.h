/* RDF terms, and the variables that stand for them. A term does not own its bytes. */
#pragma once

#include "base/buffer.h"
#include "base/list.h"

typedef enum {
    TERM_NONE, /* Unbound, or not given. */
    TERM_BLANK,
    TERM_IRI,
    TERM_LITERAL,
    TERM_VARIABLE,
} TermKind;

typedef struct {
    TermKind kind;
    Slice value;    /* The IRI, the lexical form, or the name without "_:" or "?". */
    Slice datatype; /* Empty for xsd:string and for a literal with a language. */
    Slice language; /* Its case is kept, but makes no difference. */
} Term;

typedef LIST(Term) Terms;

/* With a `graph`, an IRI or a blank node, it is a quad. TERM_NONE is the default graph. */
typedef struct {
    Term subject;
    Term predicate;
    Term object;
    Term graph;
} Triple;

typedef LIST(Triple) Triples;

/* A set of changes that fits in memory. Applying it removes first. */
typedef struct {
    Triples removed;
    Triples added;
} Delta;

typedef struct {
    Slice name; /* Without the colon. */
    Slice iri;
} Prefix;

typedef LIST(Prefix) Prefixes;

static inline Term term_iri(Slice iri)
{
    return (Term){.kind = TERM_IRI, .value = iri};
}

static inline Term term_blank(Slice label)
{
    return (Term){.kind = TERM_BLANK, .value = label};
}

static inline Term term_variable(Slice name)
{
    return (Term){.kind = TERM_VARIABLE, .value = name};
}

static inline Term term_string(Slice text)
{
    return (Term){.kind = TERM_LITERAL, .value = text};
}

static inline Term term_tagged(Slice text, Slice language)
{
    return (Term){.kind = TERM_LITERAL, .value = text, .language = language};
}

static inline Triple triple_in_graph(const Triple *triple, const Term *graph)
{
    return (Triple){triple->subject, triple->predicate, triple->object, *graph};
}

/* xsd:string gives the same term as term_string(). */
Term term_typed(Slice lexical, Slice datatype);
Term term_integer(Arena *arena, int64_t value);
Term term_boolean(bool value);

/* Whether they are the same RDF term; values are not compared. */
bool term_equal(const Term *a, const Term *b);

Term term_copy(Arena *arena, const Term *term);

/* Writes a term in the syntax that N-Triples and SPARQL share; TERM_NONE is UNDEF. This is the one
 * way for a term to get into a query: no content can end an IRI or a literal early. A character
 * that an IRI cannot hold is percent-encoded. A label or a variable's name is written as it is. */
void term_write(Buffer *out, const Term *term);

/* Shorthands for term_write(). A triple is written as one line of N-Triples, without its graph. */
void iri_write(Buffer *out, Slice iri);
void triple_write(Buffer *out, const Triple *triple);
