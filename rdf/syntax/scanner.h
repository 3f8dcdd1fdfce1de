/* The tokens of Turtle, which N-Triples, N-Quads, TriG, RDF Patch and TSV results share. */
#pragma once

#include "rdf/term.h"

typedef enum {
    LEXEME_END, /* The text holds no more whole tokens. */
    LEXEME_IRI,
    LEXEME_NAME, /* With a prefix. */
    LEXEME_BLANK,
    LEXEME_LITERAL,   /* A string with its tag or datatype, a number or a boolean. */
    LEXEME_WORD,      /* Such as a, GRAPH or PREFIX. */
    LEXEME_DIRECTIVE, /* The word after "@". */
    LEXEME_MARK,      /* One of . ; , [ ] ( ) { } */
} LexemeKind;

/* Escapes are decoded. An IRI may be relative, and may hold spaces. */
typedef struct {
    LexemeKind kind;
    Slice source;
    Slice value; /* Of a name, the local part. */
    Slice language;
    Slice datatype; /* An IRI, or with `has_prefix` the local part of a name. */
    Slice prefix;   /* Of the name, or of the datatype. */
    bool has_prefix;
    bool has_datatype;
    bool is_shorthand; /* N-Triples lacks this form. */
} Lexeme;

typedef struct {
    Slice rest;
    Arena *arena;  /* For the values that had escapes. */
    uint64_t line; /* Counted up as lines are passed. */
    /* More text will follow. `rest` must then end with a space, a tab or a line feed; a token that
     * goes on past it stays unread. */
    bool is_partial;
} Scanner;

/* Failures are ERROR_INPUT, with `line` at the fault. */
bool scanner_next(Scanner *scanner, Lexeme *lexeme, Error *error);

/* Fails, saying that `expected` should stand where `lexeme` does. */
bool lexeme_reject(const Lexeme *lexeme, const char *expected, Error *error);

static inline bool lexeme_is_mark(const Lexeme *lexeme, char mark)
{
    return lexeme->kind == LEXEME_MARK && lexeme->value.data[0] == mark;
}

/* The term that a token spells in full; fails for a name with a prefix, and for what is no term. */
bool lexeme_to_term(const Lexeme *lexeme, Term *term, Error *error);
