/* The parser's state, and the rules that its files share. Private to grammar/.
 *
 * There is one function for each rule of diachron.ebnf. The first error sticks and makes every
 * later token TOKEN_END, so rules need not check each step; they never return NULL for a node that
 * the grammar requires. */
#pragma once

#include "base/map.h"
#include "grammar/lexer.h"
#include "grammar/parse.h"

typedef struct {
    Arena *arena;
    Error *error;
    bool has_failed;
    Lexer lexer;
    Token token; /* The next one to be taken. */
    ParseOptions options;
    size_t depth;
    size_t stacked_operators; /* The most on one path down the operands read so far. */

    bool is_diachron;
    Slice base;
    Prefixes prefixes;
    Map prefix_index; /* Name to Prefix. */

    Slice anonymous_stem; /* No label in the text starts with it. */
    size_t anonymous_count;
    Map label_owners; /* Blank node label to the basic graph pattern that it belongs to. */
    const void
        *label_owner; /* The pattern being read; NULL in a template, where labels are free. */

    bool allows_paths;
    bool allows_aggregates;
    const char *forbids_variables; /* Where we are, if that place takes none. */
    const char *forbids_blanks;
} Parser;

/* parser.c: tokens, errors and nesting */

void parser_start(Parser *parser, Arena *arena, Slice text, const ParseOptions *options,
                  Error *error);
Token parser_take(Parser *parser);
void parser_fail(Parser *parser, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fails with "expected `what`, found" and the next token. */
void parser_expected(Parser *parser, const char *what);

/* Whether the token after the next one is this word or symbol. */
bool parser_is_followed_by(const Parser *parser, Slice word);

/* Fails if `depth` is past the limit on nesting. */
bool parser_check_depth(Parser *parser, size_t depth);

/* Each parser_enter() is paired with a parser_leave(), also when it fails. */
bool parser_enter(Parser *parser);
void parser_leave(Parser *parser);

static inline bool parser_ok(const Parser *parser)
{
    return !parser->has_failed;
}

static inline bool at(const Parser *parser, const char *word)
{
    return token_is(&parser->token, slice_of(word));
}

static inline bool accept(Parser *parser, const char *word)
{
    return at(parser, word) && (parser_take(parser), true);
}

void expect(Parser *parser, const char *word);

/* parse_term.c */

void parse_prologue(Parser *parser);
bool at_iri(const Parser *parser);
bool at_literal(const Parser *parser);
bool at_var_or_iri(const Parser *parser);
Slice parse_iri(Parser *parser);
Slice parse_iri_without_base(Parser *parser);
Slice parse_var(Parser *parser);
Term parse_literal(Parser *parser);
Term parse_var_or_iri(Parser *parser);
Term parse_var_or_term(Parser *parser, const char *role);
Term parser_new_blank(Parser *parser);

/* parse_triples.c */

bool at_triples(const Parser *parser);
bool at_verb(const Parser *parser);
Term parse_simple_verb(Parser *parser);
void parse_verb_and_objects(Parser *parser, TriplePatterns *triples, Term subject);
void parse_triples_block(Parser *parser, TriplePatterns *triples);

/* parse_path.c */

Path *parse_path(Parser *parser);

/* parse_expression.c */

bool at_constraint(const Parser *parser);
Expression *parse_expression(Parser *parser);
Expression *parse_constraint(Parser *parser);

/* parse_pattern.c */

Pattern *parse_group(Parser *parser);
InlineData *parse_data_block(Parser *parser);

/* parse_diachron.c */

Pattern *parse_dataset(Parser *parser, Pattern *pattern);
Pattern *parse_changes(Parser *parser, Pattern *pattern);
Pattern *parse_delta(Parser *parser, Pattern *pattern);
Pattern *parse_record(Parser *parser, Pattern *pattern);
Pattern *parse_change(Parser *parser, Pattern *pattern);

/* What follows FROM or USING. */
From parse_source(Parser *parser);

/* parse_query.c */

Query *parse_sub_select(Parser *parser);
