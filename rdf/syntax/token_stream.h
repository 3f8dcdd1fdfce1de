/* Turns text that comes in pieces into whole tokens, keeping only a token that was cut in two. */
#pragma once

#include "rdf/syntax/decoder.h"
#include "rdf/syntax/scanner.h"

/* The reader of a syntax has this as its first member. */
typedef struct TokenStream TokenStream;
struct TokenStream {
    Decoder decoder;
    /* Gets each token, and LEXEME_END once after the last. */
    bool (*take)(TokenStream *stream, const Lexeme *lexeme, Error *error);
    Arena scratch;    /* Emptied between tokens. */
    bool starts_line; /* Whether the token is the first of its line. */

    Buffer pending;
    size_t awaited; /* How long `pending` must be before it is scanned again. */
    uint64_t line;  /* Where `pending` starts. */
};

TokenStream token_stream_new(bool (*take)(TokenStream *, const Lexeme *, Error *),
                             void (*free_reader)(Decoder *));

void token_stream_free(TokenStream *stream);
