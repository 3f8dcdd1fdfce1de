/* Property paths. */
#include "grammar/parser.h"

static Path *path_new(Parser *parser, PathKind kind, Path *step)
{
    Path *path = ARENA_NEW(parser->arena, Path);
    path->kind = kind;
    if (step) {
        LIST_PUSH(parser->arena, &path->steps, step);
    }
    return path;
}

/* Link ::= Iri | 'a' */
static Path *parse_link(Parser *parser)
{
    if (parser->token.kind == TOKEN_VARIABLE) {
        parser_fail(parser, parser->token.span, "a property path cannot hold a variable");
    }
    Path *link = path_new(parser, PATH_LINK, NULL);
    link->iri = parse_simple_verb(parser).value;
    return link;
}

/* NegatedStep ::= '^'? Link */
static Path *parse_negated_step(Parser *parser)
{
    return accept(parser, "^") ? path_new(parser, PATH_INVERSE, parse_link(parser))
                               : parse_link(parser);
}

/* NegatedSet ::= NegatedStep | '(' (NegatedStep ('|' NegatedStep)*)? ')' */
static Path *parse_negated_set(Parser *parser)
{
    if (!accept(parser, "(")) {
        return path_new(parser, PATH_NEGATED, parse_negated_step(parser));
    }
    Path *set = path_new(parser, PATH_NEGATED, NULL);
    if (!at(parser, ")")) {
        do {
            LIST_PUSH(parser->arena, &set->steps, parse_negated_step(parser));
        } while (accept(parser, "|"));
    }
    expect(parser, ")");
    return set;
}

/* PathPrimary ::= Link | '!' NegatedSet | '(' Path ')' */
static Path *parse_path_primary(Parser *parser)
{
    if (accept(parser, "!")) {
        return parse_negated_set(parser);
    }
    if (!accept(parser, "(")) {
        return parse_link(parser);
    }
    Path *path = parser_enter(parser) ? parse_path(parser) : path_new(parser, PATH_LINK, NULL);
    parser_leave(parser);
    expect(parser, ")");
    return path;
}

/* PathElement ::= '^'? PathPrimary ('?' | '*' | '+')? */
static Path *parse_path_element(Parser *parser)
{
    bool is_inverse = accept(parser, "^");
    Path *path = parse_path_primary(parser);
    if (accept(parser, "?")) {
        path = path_new(parser, PATH_ZERO_OR_ONE, path);
    } else if (accept(parser, "*")) {
        path = path_new(parser, PATH_ZERO_OR_MORE, path);
    } else if (accept(parser, "+")) {
        path = path_new(parser, PATH_ONE_OR_MORE, path);
    }
    return is_inverse ? path_new(parser, PATH_INVERSE, path) : path;
}

static Path *parse_steps(Parser *parser, PathKind kind, const char *separator,
                         Path *(*parse_step)(Parser *))
{
    Path *first = parse_step(parser);
    if (!at(parser, separator)) {
        return first;
    }
    Path *path = path_new(parser, kind, first);
    while (accept(parser, separator)) {
        LIST_PUSH(parser->arena, &path->steps, parse_step(parser));
    }
    return path;
}

/* PathSequence ::= PathElement ('/' PathElement)* */
static Path *parse_path_sequence(Parser *parser)
{
    return parse_steps(parser, PATH_SEQUENCE, "/", parse_path_element);
}

/* Path ::= PathSequence ('|' PathSequence)* */
Path *parse_path(Parser *parser)
{
    return parse_steps(parser, PATH_ALTERNATIVE, "|", parse_path_sequence);
}
