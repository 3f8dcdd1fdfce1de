/* When two terms count as one, for joining, grouping and removing duplicates.
 *
 * Stores rewrite literals, each in its own way, so what was written as one term may come back in
 * several lexical forms. A term's key is the same for all of them. */
#pragma once

#include "rdf/term.h"

typedef enum {
    IDENTITY_TERM,   /* As in RDF: only a language tag's case makes no difference. */
    IDENTITY_VALUE,  /* Nor does the lexical form of a value within its datatype: 1.50 is 1.5. */
    IDENTITY_FAMILY, /* Nor does a type derived from xsd:integer or xsd:dateTime. */
} Identity;

/* False only for a term that is its own key under every identity. */
static inline bool identity_may_differ(const Term *term)
{
    return term->datatype.length || term->language.length;
}

Term identity_key(Arena *arena, Identity identity, const Term *term);

bool identity_equal(Arena *arena, Identity identity, const Term *a, const Term *b);

/* Appends bytes that stand for the term's key, and that cannot run into those of the next term.
 * They are few: long text is given by its 128-bit hash with `seed`. May reset `scratch`. */
void identity_write(Buffer *out, Arena *scratch, Identity identity, const Term *term,
                    uint64_t seed);
