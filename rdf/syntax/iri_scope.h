/* The base and the prefixes in force at some point of a document. Start with `IriScope scope =
 * {0};`. */
#pragma once

#include "base/map.h"
#include "rdf/syntax/scanner.h"

typedef struct {
    Arena arena;
    Map prefixes;
    Slice base;
} IriScope;

/* These copy their arguments, and fail once a document has declared an absurd amount. */
bool iri_scope_set_base(IriScope *scope, Slice base, Error *error);
bool iri_scope_set_prefix(IriScope *scope, Prefix prefix, Error *error);

/* The term that a token stands for, with absolute IRIs; what is new is made in `arena`. */
bool iri_scope_read_term(const IriScope *scope, Arena *arena, const Lexeme *lexeme, Term *term,
                         Error *error);

void iri_scope_free(IriScope *scope);

/* As iri_resolve(), but an IRI that stays relative is an error. */
bool iri_make_absolute(Arena *arena, Slice base, Slice *iri, Error *error);
