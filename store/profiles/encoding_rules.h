/* Which literals a store can be trusted with. Private to store/profiles/encoding.c. */
#pragma once

#include "rdf/term.h"
#include "store/profiles/profile.h"

typedef enum {
    LITERAL_KEPT,
    LITERAL_AS_DECIMAL, /* An integer past 64 bits, which would wrap. */
    LITERAL_AS_SURROGATE,
} LiteralEncoding;

/* For a literal with a datatype. */
LiteralEncoding literal_encoding(const Term *literal, const StoreProfile *profile);

/* A decimal with just the digits after its point that it needs, and at least one. What is no
 * decimal, or has too many digits for TDB2 to pack, comes back as it is. */
Slice decimal_trim(Arena *arena, Slice lexical);

/* By the grammar of BCP 47, as Oxigraph demands; RDF's own grammars allow more. */
bool language_is_well_formed(Slice tag);
