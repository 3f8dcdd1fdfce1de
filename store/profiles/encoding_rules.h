/* Which literals a store can be trusted with. Private to store/profiles/encoding.c. */
#pragma once

#include "rdf/term.h"

typedef enum {
    LITERAL_KEPT,
    LITERAL_AS_DECIMAL, /* An integer past 64 bits, which would wrap. */
    LITERAL_AS_SURROGATE,
} LiteralFate;

/* For a literal with a datatype. A fussy store is one that converts each literal to a native value,
 * and fails or keeps something else where it cannot. */
LiteralFate literal_fate(const Term *literal, bool is_fussy);

/* A decimal with just the digits after its point that it needs, and at least one. What is no
 * decimal, or has too many digits for TDB2 to pack, comes back as it is. */
Slice decimal_trim(Arena *arena, Slice lexical);

/* By the grammar of BCP 47, as Oxigraph demands; RDF's own grammars allow more. */
bool language_is_well_formed(Slice tag);
