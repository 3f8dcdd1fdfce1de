/* The prologue, and the rules for single terms. */
#include "grammar/parser.h"

#include "grammar/prefixes.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"

static Slice parse_iri_reference(Parser *parser)
{
    if (parser->token.kind != TOKEN_IRI) {
        parser_expected(parser, "an IRI in angle brackets");
    }
    Token token = parser_take(parser);
    return iri_resolve(parser->arena, parser->base, token_value(parser->arena, &token));
}

/* PrefixDecl ::= 'PREFIX' PNAME_NS IRIREF */
static void parse_prefix_decl(Parser *parser)
{
    Slice local = parser->token.text;
    Slice name = slice_split(&local, ':');
    if (parser->token.kind != TOKEN_PREFIXED_NAME || local.length) {
        parser_expected(parser, "a prefix and its colon, such as \"ex:\"");
    }
    parser_take(parser);
    Prefix *prefix = ARENA_NEW(parser->arena, Prefix);
    *prefix = (Prefix){name, parse_iri_reference(parser)};
    if (map_put(parser->arena, &parser->prefix_index, name, prefix)) {
        LIST_PUSH(parser->arena, &parser->prefixes, *prefix);
    }
}

/* BaseDecl ::= 'BASE' IRIREF */
static void parse_base_decl(Parser *parser)
{
    Span span = parser->token.span;
    parser->base = parse_iri_reference(parser);
    if (!iri_is_absolute(parser->base)) {
        parser_fail(parser, span, "BASE needs a full IRI, such as <http://example.org/>");
    }
}

/* Prologue ::= (BaseDecl | PrefixDecl)* */
void parse_prologue(Parser *parser)
{
    for (;;) {
        if (accept(parser, "BASE")) {
            parse_base_decl(parser);
        } else if (accept(parser, "PREFIX")) {
            parse_prefix_decl(parser);
        } else {
            return;
        }
    }
}

static const Prefix *find_among(const Prefixes *prefixes, Slice name)
{
    for (size_t i = 0; i < prefixes->count; i++) {
        if (slice_equal(prefixes->items[i].name, name)) {
            return &prefixes->items[i];
        }
    }
    return NULL;
}

static const Prefix *find_prefix(const Parser *parser, Slice name)
{
    const Prefix *prefix = map_get(&parser->prefix_index, name);
    if (!prefix && parser->is_diachron) {
        prefix = find_among(&parser->options.prefixes, name);
        return prefix ? prefix : find_among(&PREDECLARED_PREFIXES, name);
    }
    return prefix;
}

static Slice parse_prefixed_name(Parser *parser)
{
    Token token = parser_take(parser);
    Slice local = token_value(parser->arena, &token);
    Slice name = slice_split(&local, ':');
    const Prefix *prefix = find_prefix(parser, name);
    if (!prefix) {
        parser_fail(parser, token.span,
                    "the prefix \"%.*s:\" is not declared; add PREFIX %.*s: <...>",
                    SLICE_ARGS(name), SLICE_ARGS(name));
        return SLICE("");
    }
    char *iri = ARENA_ARRAY(parser->arena, char, prefix->iri.length + local.length);
    memcpy(mempcpy(iri, prefix->iri.data, prefix->iri.length), local.data, local.length);
    return (Slice){iri, prefix->iri.length + local.length};
}

bool at_iri(const Parser *parser)
{
    return parser->token.kind == TOKEN_IRI || parser->token.kind == TOKEN_PREFIXED_NAME;
}

Slice parse_iri_without_base(Parser *parser)
{
    if (parser->token.kind == TOKEN_PREFIXED_NAME) {
        return parse_prefixed_name(parser);
    }
    if (parser->token.kind != TOKEN_IRI) {
        parser_expected(parser, "an IRI");
    }
    Token token = parser_take(parser);
    return token_value(parser->arena, &token);
}

/* Iri ::= IRIREF | PrefixedName */
Slice parse_iri(Parser *parser)
{
    Slice iri = parse_iri_without_base(parser);
    if (slice_equal(iri, SLICE(DICTIONARY_ALIAS))) {
        return iri;
    }
    return iri_resolve(parser->arena, parser->base, iri);
}

Slice parse_var(Parser *parser)
{
    if (parser->token.kind != TOKEN_VARIABLE) {
        parser_expected(parser, "a variable");
    } else if (parser->forbids_variables) {
        parser_fail(parser, parser->token.span, "%s cannot hold a variable",
                    parser->forbids_variables);
    }
    return parser_take(parser).text;
}

bool at_literal(const Parser *parser)
{
    TokenKind kind = parser->token.kind;
    return kind == TOKEN_STRING || kind == TOKEN_INTEGER || kind == TOKEN_DECIMAL ||
           kind == TOKEN_DOUBLE || at(parser, "true") || at(parser, "false");
}

/* Literal ::= String (LANGTAG | '^^' Iri)? | Number | 'true' | 'false' */
Term parse_literal(Parser *parser)
{
    Token token = parser_take(parser);
    switch (token.kind) {
    case TOKEN_INTEGER:
        return term_typed(token.text, SLICE(XSD "integer"));
    case TOKEN_DECIMAL:
        return term_typed(token.text, SLICE(XSD "decimal"));
    case TOKEN_DOUBLE:
        return term_typed(token.text, SLICE(XSD "double"));
    case TOKEN_WORD:
        return term_boolean(token_is(&token, SLICE("true")));
    default:
        break;
    }
    Slice text = token_value(parser->arena, &token);
    if (parser->token.kind == TOKEN_LANGUAGE_TAG) {
        return term_tagged(text, parser_take(parser).text);
    }
    return accept(parser, "^^") ? term_typed(text, parse_iri(parser)) : term_string(text);
}

static void check_blank_allowed(Parser *parser)
{
    if (parser->forbids_blanks) {
        parser_fail(parser, parser->token.span, "%s cannot hold a blank node",
                    parser->forbids_blanks);
    }
}

Term parser_new_blank(Parser *parser)
{
    check_blank_allowed(parser);
    return term_blank(arena_format(parser->arena, "%.*s%zu", SLICE_ARGS(parser->anonymous_stem),
                                   parser->anonymous_count++));
}

static Term parse_blank_label(Parser *parser)
{
    check_blank_allowed(parser);
    Token token = parser_take(parser);
    if (parser->label_owner) {
        const void *owner = map_get(&parser->label_owners, token.text);
        if (owner && owner != parser->label_owner) {
            parser_fail(parser, token.span,
                        "_:%.*s is already used in another pattern; use a variable to share a node",
                        SLICE_ARGS(token.text));
        }
        map_put(parser->arena, &parser->label_owners, token.text, parser->label_owner);
    }
    return term_blank(token.text);
}

bool at_var_or_iri(const Parser *parser)
{
    return parser->token.kind == TOKEN_VARIABLE || at_iri(parser);
}

Term parse_var_or_iri(Parser *parser)
{
    if (!at_var_or_iri(parser)) {
        parser_expected(parser, "a variable or an IRI");
    }
    return at_iri(parser) ? term_iri(parse_iri(parser)) : term_variable(parse_var(parser));
}

/* VarOrTerm ::= Var | Iri | Literal | BLANK_NODE_LABEL | '[' ']' | '(' ')' */
Term parse_var_or_term(Parser *parser, const char *role)
{
    if (at_var_or_iri(parser)) {
        return parse_var_or_iri(parser);
    }
    if (at_literal(parser)) {
        return parse_literal(parser);
    }
    if (parser->token.kind == TOKEN_BLANK_LABEL) {
        return parse_blank_label(parser);
    }
    if (at(parser, "[")) {
        Term blank = parser_new_blank(parser);
        parser_take(parser);
        expect(parser, "]");
        return blank;
    }
    if (accept(parser, "(")) {
        expect(parser, ")");
        return term_iri(SLICE(RDF "nil"));
    }
    parser_expected(parser, role);
    return (Term){0};
}
