/* Text to tokens. A token is a slice of the text, with its escapes still in it. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

typedef enum {
    TOKEN_END,
    TOKEN_INVALID, /* `problem` says why. Lexing can go on after it. */
    TOKEN_WORD,    /* Any bare word; the parser decides which are keywords. */
    TOKEN_SYMBOL,
    TOKEN_IRI,
    TOKEN_PREFIXED_NAME,
    TOKEN_BLANK_LABEL,
    TOKEN_VARIABLE,
    TOKEN_STRING,
    TOKEN_LANGUAGE_TAG,
    TOKEN_INTEGER, /* Numbers include their sign. */
    TOKEN_DECIMAL,
    TOKEN_DOUBLE,
} TokenKind;

typedef struct {
    TokenKind kind;
    Span span;
    Slice text; /* Without brackets, quotes, "?", "_:" or "@". */
    const char *problem;
} Token;

typedef struct {
    Slice text;
    size_t offset;
    uint32_t line;
    uint32_t column;
    size_t no_prefix_before;      /* Names up to here are known to lack a colon. */
    size_t unclosed_before[2][2]; /* Strings up to here lack their end: by quote, short and long. */
} Lexer;

/* `text` is at most UINT32_MAX bytes. A byte-order mark is skipped. */
Lexer lexer_new(Slice text);
Token lexer_next(Lexer *lexer);

/* Goes on from `offset`, for a caller that reads the last token otherwise. Spans are then wrong. */
void lexer_seek(Lexer *lexer, size_t offset);

/* Whether the token is this symbol, or this word in any case. */
bool token_is(const Token *token, Slice word);

/* The text of a string, an IRI or a prefixed name with its escapes decoded. */
Slice token_value(Arena *arena, const Token *token);
