#include "rdf/syntax/token_stream.h"

/* Only strings, IRIs and comments can go on past white space, and the scanner knows those. */
static Slice through_last_space(Slice text)
{
    while (text.length && text.data[text.length - 1] != ' ' && text.data[text.length - 1] != '\n' &&
           text.data[text.length - 1] != '\t') {
        text.length--;
    }
    return text;
}

static bool take_tokens(TokenStream *stream, Scanner *scanner, Error *error)
{
    for (;;) {
        Lexeme lexeme;
        if (!scanner_next(scanner, &lexeme, error)) {
            stream->decoder.line = scanner->line;
            return false;
        }
        if (lexeme.kind == LEXEME_END) {
            return scanner->is_partial || stream->take(stream, &lexeme, error);
        }
        stream->starts_line |= scanner->line > stream->decoder.line;
        stream->decoder.line = scanner->line;
        TRY(stream->take(stream, &lexeme, error));
        stream->starts_line = false;
        if (stream->scratch.size) {
            arena_reset(&stream->scratch);
        }
    }
}

static bool feed(Decoder *decoder, Slice bytes, bool is_last, Error *error)
{
    TokenStream *stream = (TokenStream *)decoder;
    buffer_append(&stream->pending, bytes);
    TRY(buffer_check(&stream->pending, "a term", error));
    if (!is_last && stream->pending.length < stream->awaited) {
        return true;
    }
    Slice text = buffer_slice(&stream->pending);
    text = is_last ? text : through_last_space(text);
    Scanner scanner = {text, &stream->scratch, stream->line, !is_last};
    TRY(take_tokens(stream, &scanner, error));
    stream->line = scanner.line;
    buffer_consume(&stream->pending, text.length - scanner.rest.length);

    /* Scanning a long token again for each small piece would take quadratic time. */
    size_t left = stream->pending.length;
    stream->awaited = left < 4 * KIB ? 0 : left + (left < TERM_LIMIT / 2 ? left : MIB);
    return true;
}

TokenStream token_stream_new(bool (*take)(TokenStream *, const Lexeme *, Error *),
                             void (*free_reader)(Decoder *))
{
    return (TokenStream){.decoder = {feed, free_reader, 1},
                         .take = take,
                         .starts_line = true,
                         .pending = buffer_new(TERM_LIMIT),
                         .line = 1};
}

void token_stream_free(TokenStream *stream)
{
    arena_free(&stream->scratch);
    buffer_free(&stream->pending);
}
