/* Triples, in patterns and in templates. A triple always precedes those of its object's `[ ]`. */
#include "grammar/parser.h"

#include "rdf/vocabulary.h"

static Term parse_graph_node(Parser *parser, TriplePatterns *triples, const char *role);

/* "a" is the one keyword whose case matters. */
static bool at_a(const Parser *parser)
{
    return parser->token.kind == TOKEN_WORD && slice_equal(parser->token.text, SLICE("a"));
}

bool at_verb(const Parser *parser)
{
    return at_var_or_iri(parser) || at_a(parser) ||
           (parser->allows_paths && (at(parser, "^") || at(parser, "!") || at(parser, "(")));
}

bool at_triples(const Parser *parser)
{
    return at_var_or_iri(parser) || at_literal(parser) || at(parser, "[") || at(parser, "(") ||
           parser->token.kind == TOKEN_BLANK_LABEL;
}

/* Verb ::= Var | Iri | 'a' */
Term parse_simple_verb(Parser *parser)
{
    if (at_a(parser)) {
        parser_take(parser);
        return term_iri(SLICE(RDF "type"));
    }
    if (!at_var_or_iri(parser)) {
        parser_expected(parser, "a predicate");
    }
    return parse_var_or_iri(parser);
}

/* Object ::= GraphNode */
static void parse_object(Parser *parser, TriplePatterns *triples, TriplePattern triple)
{
    size_t place = triples->count;
    LIST_PUSH(parser->arena, triples, triple);
    Term object = parse_graph_node(parser, triples, "an object");
    triples->items[place].object = object;
}

/* Property ::= (Verb | Path) Object (',' Object)* */
void parse_verb_and_objects(Parser *parser, TriplePatterns *triples, Term subject)
{
    TriplePattern triple = {.subject = subject};
    if (parser->allows_paths && parser->token.kind != TOKEN_VARIABLE) {
        Path *path = parse_path(parser);
        triple.path = path->kind == PATH_LINK ? NULL : path;
        triple.predicate = triple.path ? (Term){0} : term_iri(path->iri);
    } else {
        triple.predicate = parse_simple_verb(parser);
    }
    do {
        parse_object(parser, triples, triple);
    } while (accept(parser, ","));
}

/* PropertyList ::= Property (';' Property?)* */
static void parse_property_list(Parser *parser, TriplePatterns *triples, Term subject,
                                bool accepts_dots)
{
    parse_verb_and_objects(parser, triples, subject);
    while (accept(parser, ";") || (accepts_dots && accept(parser, "."))) {
        if (at_verb(parser)) {
            parse_verb_and_objects(parser, triples, subject);
        }
    }
}

/* BlankNodePropertyList ::= '[' PropertyList ']' */
static Term parse_blank_node_property_list(Parser *parser, TriplePatterns *triples)
{
    Term node = parser_new_blank(parser);
    expect(parser, "[");
    parse_property_list(parser, triples, node, parser->is_diachron);
    expect(parser, "]");
    return node;
}

/* Collection ::= '(' GraphNode+ ')' */
static Term parse_collection(Parser *parser, TriplePatterns *triples)
{
    Term head = parser_new_blank(parser);
    expect(parser, "(");
    for (Term cell = head; cell.kind == TERM_BLANK && parser_ok(parser);) {
        TriplePattern first = {.subject = cell, .predicate = term_iri(SLICE(RDF "first"))};
        TriplePattern rest = {.subject = cell, .predicate = term_iri(SLICE(RDF "rest"))};
        parse_object(parser, triples, first);
        cell = accept(parser, ")") ? term_iri(SLICE(RDF "nil")) : parser_new_blank(parser);
        rest.object = cell;
        LIST_PUSH(parser->arena, triples, rest);
    }
    return head;
}

static bool at_triples_node(const Parser *parser)
{
    return (at(parser, "[") && !parser_is_followed_by(parser, SLICE("]"))) ||
           (at(parser, "(") && !parser_is_followed_by(parser, SLICE(")")));
}

/* GraphNode ::= VarOrTerm | BlankNodePropertyList | Collection */
static Term parse_graph_node(Parser *parser, TriplePatterns *triples, const char *role)
{
    if (!at_triples_node(parser)) {
        return parse_var_or_term(parser, role);
    }
    Term node = {0};
    if (parser_enter(parser)) {
        node = at(parser, "[") ? parse_blank_node_property_list(parser, triples)
                               : parse_collection(parser, triples);
    }
    parser_leave(parser);
    return node;
}

/* TriplesSameSubject ::= VarOrTerm PropertyList | (BlankNodePropertyList | Collection)
 * PropertyList?
 */
static void parse_triples_same_subject(Parser *parser, TriplePatterns *triples)
{
    bool can_stand_alone = at_triples_node(parser);
    Term subject = parse_graph_node(parser, triples, "a subject");
    if (!can_stand_alone || at_verb(parser)) {
        parse_property_list(parser, triples, subject, false);
    }
}

/* TriplesBlock ::= TriplesSameSubject ('.' TriplesBlock?)? */
void parse_triples_block(Parser *parser, TriplePatterns *triples)
{
    while (at_triples(parser)) {
        parse_triples_same_subject(parser, triples);
        if (!accept(parser, ".")) {
            if (at_triples(parser)) {
                parser_expected(parser, "\".\", \";\", \",\" or \"}\"");
            }
            return;
        }
    }
}
