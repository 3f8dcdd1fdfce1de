#include "grammar/parser.h"

#include "grammar/characters.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>

enum {
    LONGEST_QUOTATION = 60
};

/* Strings and IRIs decode their own escapes, which keeps columns true. Only a text that has one
 * elsewhere is decoded beforehand. */
static bool has_escape_between_tokens(Slice text)
{
    if (!characters_have_escape(text)) {
        return false;
    }
    Lexer lexer = lexer_new(text);
    for (Token token; (token = lexer_next(&lexer)).kind != TOKEN_END;) {
        if (token.kind == TOKEN_INVALID && slice_equal(token.text, SLICE("\\"))) {
            return true;
        }
    }
    return false;
}

void parser_start(Parser *parser, Arena *arena, Slice text, const ParseOptions *options,
                  Error *error)
{
    *parser = (Parser){.arena = arena, .error = error, .anonymous_stem = SLICE("anon")};
    parser->options = options ? *options : (ParseOptions){0};
    if (parser->options.nesting == 0) {
        parser->options.nesting = DEFAULT_NESTING;
    }
    if (text.length > UINT32_MAX) {
        parser->has_failed = !FAIL(error, ERROR_LIMIT, "the query is longer than 4 GiB");
        return;
    }
    parser->base = parser->options.base;
    parser->is_diachron =
        parser->options.is_diachron ||
        (parser->options.prescan ? *parser->options.prescan : prescan_text(text)).has_diachron;
    if (has_escape_between_tokens(text)) {
        text = characters_unescape(arena, text, false);
    }
    /* The labels that we give to `[ ]` must differ from every label in the text. */
    if (slice_find(text, SLICE("_:anon")) != SLICE_NOT_FOUND) {
        parser->anonymous_stem = arena_format(arena, "anon%" PRIx64 "_", slice_hash(text));
    }
    parser->lexer = lexer_new(text);
    parser_take(parser);
}

/* A short text can stand for a huge tree, as by naming a long namespace again and again. */
static bool check_memory(Parser *parser)
{
    if (parser->arena->size > MOST_TREE_BYTES) {
        return FAIL_AT(parser->error, ERROR_LIMIT, parser->token.span,
                       "the query takes more than %zu MiB once it is spelled out",
                       MOST_TREE_BYTES / MIB);
    }
    return arena_reserve(parser->arena, parser->error);
}

Token parser_take(Parser *parser)
{
    Token taken = parser->token;
    parser->has_failed = parser->has_failed || !check_memory(parser);
    parser->token = parser_ok(parser) ? lexer_next(&parser->lexer)
                                      : (Token){.kind = TOKEN_END, .span = taken.span};
    return taken;
}

bool parser_is_followed_by(const Parser *parser, Slice word)
{
    Lexer ahead = parser->lexer;
    Token token = lexer_next(&ahead);
    return token_is(&token, word);
}

void parser_fail(Parser *parser, Span span, const char *format, ...)
{
    if (parser->has_failed) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    error_at_va(parser->error, ERROR_QUERY, span, format, arguments);
    va_end(arguments);
    parser->has_failed = true;
    parser->token = (Token){.kind = TOKEN_END, .span = span};
}

/* The next token as it is written, up to its first line break and of a length fit to quote. */
static Slice quote_token(const Parser *parser)
{
    Span span = parser->token.span;
    Slice text = slice_take(slice_drop(parser->lexer.text, span.offset), span.length);
    size_t end = 0;
    size_t length = 0;
    while (end < LONGEST_QUOTATION && character_read(slice_drop(text, end), &length) >= ' ') {
        end += length;
    }
    return slice_take(text, end);
}

void parser_expected(Parser *parser, const char *what)
{
    const Token *token = &parser->token;
    Slice found = quote_token(parser);
    if (token->problem) {
        parser_fail(parser, token->span, "%s", token->problem);
    } else if (token->kind == TOKEN_END) {
        parser_fail(parser, token->span, "expected %s, found the end of the text", what);
    } else if (found.length == 0) {
        parser_fail(parser, token->span, "expected %s, found a control character", what);
    } else {
        const char *mark = token->kind == TOKEN_STRING ? "" : "\"";
        const char *hint = token_is(token, SLICE("<"))
                               ? "; an IRI ends with \">\" and cannot hold a space or a quote"
                               : "";
        parser_fail(parser, token->span, "expected %s, found %s%.*s%s%s", what, mark,
                    SLICE_ARGS(found), mark, hint);
    }
}

void expect(Parser *parser, const char *word)
{
    if (!accept(parser, word)) {
        bool is_word = is_letter(word[0]);
        parser_expected(parser, is_word ? word : arena_format(parser->arena, "\"%s\"", word).data);
    }
}

bool parser_check_depth(Parser *parser, size_t depth)
{
    if (depth > parser->options.nesting && parser_ok(parser)) {
        parser_fail(parser, parser->token.span,
                    "the query is nested more than %zu deep (the setting limits.nesting)",
                    parser->options.nesting);
        parser->error->kind = ERROR_LIMIT;
    }
    return parser_ok(parser);
}

bool parser_enter(Parser *parser)
{
    return parser_check_depth(parser, ++parser->depth);
}

void parser_leave(Parser *parser)
{
    assert(parser->depth > 0);
    parser->depth--;
}
