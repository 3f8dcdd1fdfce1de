/* A pushdown automaton, so that it can stop between any two tokens: each state is a function that
 * takes one token and names the next state. */
#include "rdf/syntax/turtle_reader.h"

#include "base/memory.h"
#include "rdf/held_term.h"
#include "rdf/iri.h"
#include "rdf/syntax/iri_scope.h"
#include "rdf/syntax/token_stream.h"
#include "rdf/vocabulary.h"

#include <stdlib.h>

enum {
    LINE_SYNTAXES = 1 << FORMAT_NTRIPLES | 1 << FORMAT_NQUADS,
    TERSE_SYNTAXES = 1 << FORMAT_TURTLE | 1 << FORMAT_TRIG,
};

typedef struct Reader Reader;
typedef bool State(Reader *reader, const Lexeme *lexeme, Error *error);

/* The statement, or one open bracket in it. In a collection the subject is the latest cell. */
typedef struct Frame Frame;
struct Frame {
    Frame *outer;
    Frame *inner; /* Kept for reuse. */
    size_t depth;
    State *state;
    HeldTerm subject;
    HeldTerm predicate;
};

struct Reader {
    TokenStream stream;
    QuadListener listener;
    IriScope scope;
    unsigned syntaxes;
    Frame statement;
    Frame *frame;
    HeldTerm graph;
    bool is_in_graph;
    HeldTerm held; /* An object that a graph's name may follow, a new node, or a prefix's name. */
    bool directive_has_dot;
    uint64_t fresh_nodes;
};

static State at_statement, after_subject, at_predicate, at_object, after_object, at_more_predicates,
    at_first_property, at_first_item, at_next_item;

static const Term rdf_first = {.kind = TERM_IRI, .value = SLICE_INIT(RDF "first")};
static const Term rdf_rest = {.kind = TERM_IRI, .value = SLICE_INIT(RDF "rest")};
static const Term rdf_nil = {.kind = TERM_IRI, .value = SLICE_INIT(RDF "nil")};
static const Term rdf_type = {.kind = TERM_IRI, .value = SLICE_INIT(RDF "type")};

static bool go(Reader *reader, State *state)
{
    reader->frame->state = state;
    return true;
}

static bool narrow(Reader *reader, unsigned syntaxes)
{
    TRY(reader->syntaxes & syntaxes);
    reader->syntaxes &= syntaxes;
    return true;
}

static bool is_iri(const Lexeme *lexeme)
{
    return lexeme->kind == LEXEME_IRI || lexeme->kind == LEXEME_NAME;
}

static bool is_node(const Lexeme *lexeme)
{
    return is_iri(lexeme) || lexeme->kind == LEXEME_BLANK;
}

static bool is_keyword(const Lexeme *lexeme, Slice word)
{
    return lexeme->kind == LEXEME_WORD && slice_equal_ignoring_case(lexeme->value, word);
}

static bool hold(Reader *reader, const Lexeme *lexeme, HeldTerm *held, Error *error)
{
    Term term;
    TRY(iri_scope_read_term(&reader->scope, &reader->stream.scratch, lexeme, &term, error));
    held_term_set(held, &term);
    return true;
}

static bool emit(Reader *reader, const Term *predicate, const Term *object, Error *error)
{
    Triple triple = {
        .subject = reader->frame->subject.term, .predicate = *predicate, .object = *object};
    return reader->listener.quad(reader->listener.context, &triple, &reader->graph.term, error);
}

static bool push(Reader *reader, State *state, Error *error)
{
    Frame *outer = reader->frame;
    if (outer->depth == NESTING_LIMIT) {
        return FAIL(error, ERROR_LIMIT, "brackets nest more than %d deep", NESTING_LIMIT);
    }
    if (!outer->inner) {
        outer->inner = memory_allocate(1, sizeof(Frame));
        *outer->inner = (Frame){.outer = outer, .depth = outer->depth + 1};
    }
    reader->frame = outer->inner;
    return go(reader, state);
}

/* Gives the frame the term that it was waiting for: its subject, an object or an item. */
static bool deliver(Reader *reader, const Term *term, Error *error)
{
    Frame *frame = reader->frame;
    if (frame->state == at_statement) {
        held_term_set(&frame->subject, term);
        return go(reader, at_predicate);
    }
    if (frame->state == at_next_item) {
        return emit(reader, &rdf_first, term, error);
    }
    return emit(reader, &frame->predicate.term, term, error) && go(reader, after_object);
}

/* Delivers a new blank node, and opens a frame with it as the subject. */
static bool open_node(Reader *reader, State *state, Error *error)
{
    held_term_set_fresh(&reader->held, &reader->fresh_nodes);
    TRY(deliver(reader, &reader->held.term, error) && push(reader, state, error));
    held_term_set(&reader->frame->subject, &reader->held.term);
    return true;
}

static bool read_value(Reader *reader, const Lexeme *lexeme, const char *expected, Error *error)
{
    if (lexeme_is_mark(lexeme, '[')) {
        return open_node(reader, at_first_property, error);
    }
    if (lexeme_is_mark(lexeme, '(')) {
        return push(reader, at_first_item, error);
    }
    Term term;
    TRY(is_node(lexeme) || lexeme->kind == LEXEME_LITERAL ||
        lexeme_reject(lexeme, expected, error));
    TRY(iri_scope_read_term(&reader->scope, &reader->stream.scratch, lexeme, &term, error));
    return deliver(reader, &term, error);
}

/* collection ::= '(' object* ')' */
static bool at_first_item(Reader *reader, const Lexeme *lexeme, Error *error)
{
    reader->frame = reader->frame->outer;
    if (lexeme_is_mark(lexeme, ')')) {
        return deliver(reader, &rdf_nil, error);
    }
    return open_node(reader, at_next_item, error) &&
           read_value(reader, lexeme, "an item or \")\"", error);
}

static bool at_next_item(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (lexeme_is_mark(lexeme, ')')) {
        TRY(emit(reader, &rdf_rest, &rdf_nil, error));
        reader->frame = reader->frame->outer;
        return true;
    }
    held_term_set_fresh(&reader->held, &reader->fresh_nodes);
    TRY(emit(reader, &rdf_rest, &reader->held.term, error));
    held_term_set(&reader->frame->subject, &reader->held.term);
    return read_value(reader, lexeme, "an item or \")\"", error);
}

/* blankNodePropertyList ::= '[' predicateObjectList ']'
 * As a subject it needs no more predicates, whereas "[]" does, or else names a graph. */
static bool at_first_property(Reader *reader, const Lexeme *lexeme, Error *error)
{
    Frame *outer = reader->frame->outer;
    bool is_empty = lexeme_is_mark(lexeme, ']');
    if (outer->state == at_predicate) {
        outer->state = is_empty ? after_subject : at_more_predicates;
    }
    return is_empty ? after_object(reader, lexeme, error) : at_predicate(reader, lexeme, error);
}

static bool is_closing(const Reader *reader, const Lexeme *lexeme)
{
    return reader->frame->outer ? lexeme_is_mark(lexeme, ']')
                                : lexeme_is_mark(lexeme, '.') ||
                                      (reader->is_in_graph && lexeme_is_mark(lexeme, '}'));
}

static bool at_more_predicates(Reader *reader, const Lexeme *lexeme, Error *error)
{
    return is_closing(reader, lexeme) ? after_object(reader, lexeme, error)
                                      : at_predicate(reader, lexeme, error);
}

static bool after_semicolon(Reader *reader, const Lexeme *lexeme, Error *error)
{
    return lexeme_is_mark(lexeme, ';') || at_more_predicates(reader, lexeme, error);
}

/* predicateObjectList ::= verb objectList (';' (verb objectList)?)* */
static bool after_object(Reader *reader, const Lexeme *lexeme, Error *error)
{
    Frame *outer = reader->frame->outer;
    if (lexeme_is_mark(lexeme, ',') || lexeme_is_mark(lexeme, ';')) {
        return go(reader, lexeme_is_mark(lexeme, ',') ? at_object : after_semicolon);
    }
    if (!is_closing(reader, lexeme)) {
        return lexeme_reject(lexeme, outer ? "\",\", \";\" or \"]\"" : "\".\", \";\" or \",\"",
                             error);
    }
    if (outer) {
        reader->frame = outer;
        return true;
    }
    return go(reader, at_statement) &&
           (lexeme_is_mark(lexeme, '.') || at_statement(reader, lexeme, error));
}

static bool at_end_of_quad(Reader *reader, const Lexeme *lexeme, Error *error)
{
    TRY(lexeme_is_mark(lexeme, '.') || lexeme_reject(lexeme, "\".\"", error));
    TRY(deliver(reader, &reader->held.term, error));
    reader->graph.term = (Term){0};
    return go(reader, at_statement);
}

/* statement ::= subject predicate object graphLabel? '.' */
static bool at_graph_label(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (is_node(lexeme) && narrow(reader, 1 << FORMAT_NQUADS)) {
        return hold(reader, lexeme, &reader->graph, error) && go(reader, at_end_of_quad);
    }
    return deliver(reader, &reader->held.term, error) && after_object(reader, lexeme, error);
}

static bool at_object(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (reader->syntaxes & LINE_SYNTAXES && (is_node(lexeme) || lexeme->kind == LEXEME_LITERAL)) {
        return hold(reader, lexeme, &reader->held, error) && go(reader, at_graph_label);
    }
    return read_value(reader, lexeme, "an object", error);
}

static bool at_predicate(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (lexeme->kind == LEXEME_WORD && slice_equal(lexeme->value, SLICE("a"))) {
        reader->frame->predicate.term = rdf_type;
        return go(reader, at_object);
    }
    TRY(is_iri(lexeme) || lexeme_reject(lexeme, "a predicate", error));
    return hold(reader, lexeme, &reader->frame->predicate, error) && go(reader, at_object);
}

/* wrappedGraph ::= '{' triplesBlock? '}' */
static bool open_graph(Reader *reader, const Term *name)
{
    narrow(reader, 1 << FORMAT_TRIG);
    held_term_set(&reader->graph, name);
    reader->is_in_graph = true;
    return go(reader, at_statement);
}

static bool after_graph_name(Reader *reader, const Lexeme *lexeme, Error *error)
{
    return lexeme_is_mark(lexeme, '{') ? open_graph(reader, &reader->frame->subject.term)
                                       : lexeme_reject(lexeme, "\"{\"", error);
}

static bool in_anonymous_graph_name(Reader *reader, const Lexeme *lexeme, Error *error)
{
    held_term_set_fresh(&reader->frame->subject, &reader->fresh_nodes);
    return lexeme_is_mark(lexeme, ']') ? go(reader, after_graph_name)
                                       : lexeme_reject(lexeme, "\"]\"", error);
}

static bool at_graph_name(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (lexeme_is_mark(lexeme, '[')) {
        return go(reader, in_anonymous_graph_name);
    }
    TRY(is_node(lexeme) || lexeme_reject(lexeme, "the name of a graph", error));
    return hold(reader, lexeme, &reader->frame->subject, error) && go(reader, after_graph_name);
}

static bool after_subject(Reader *reader, const Lexeme *lexeme, Error *error)
{
    return !reader->is_in_graph && lexeme_is_mark(lexeme, '{')
               ? after_graph_name(reader, lexeme, error)
               : at_predicate(reader, lexeme, error);
}

static bool at_end_of_directive(Reader *reader, const Lexeme *lexeme, Error *error)
{
    return lexeme_is_mark(lexeme, '.') ? go(reader, at_statement)
                                       : lexeme_reject(lexeme, "\".\"", error);
}

/* A relative IRI is an error only once a term is made of it. */
static bool at_directive_iri(Reader *reader, const Lexeme *lexeme, Error *error)
{
    TRY(lexeme->kind == LEXEME_IRI || lexeme_reject(lexeme, "an IRI in angle brackets", error));
    Prefix prefix = {reader->held.term.value,
                     iri_resolve(&reader->stream.scratch, reader->scope.base, lexeme->value)};
    if (reader->held.term.kind == TERM_NONE) {
        TRY(iri_scope_set_base(&reader->scope, prefix.iri, error));
    } else {
        TRY(iri_scope_set_prefix(&reader->scope, prefix, error));
        if (reader->listener.prefix) {
            reader->listener.prefix(reader->listener.context, prefix);
        }
    }
    return go(reader, reader->directive_has_dot ? at_end_of_directive : at_statement);
}

static bool at_prefix_name(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (lexeme->kind != LEXEME_NAME || lexeme->value.length) {
        return lexeme_reject(lexeme, "a prefix that ends with \":\"", error);
    }
    Term name = term_string(lexeme->prefix);
    held_term_set(&reader->held, &name);
    return go(reader, at_directive_iri);
}

static bool is_directive(const Lexeme *lexeme, Slice word)
{
    return is_keyword(lexeme, word) ||
           (lexeme->kind == LEXEME_DIRECTIVE && slice_equal(lexeme->value, word));
}

/* What may only stand outside every graph. */
static bool at_top_level(Reader *reader, const Lexeme *lexeme, Error *error)
{
    reader->directive_has_dot = lexeme->kind == LEXEME_DIRECTIVE;
    reader->held.term = (Term){0};
    if (is_directive(lexeme, SLICE("prefix"))) {
        return go(reader, at_prefix_name);
    }
    if (is_directive(lexeme, SLICE("base"))) {
        return go(reader, at_directive_iri);
    }
    if (is_keyword(lexeme, SLICE("graph"))) {
        return go(reader, at_graph_name);
    }
    if (lexeme_is_mark(lexeme, '{')) {
        return open_graph(reader, &reader->held.term);
    }
    return lexeme->kind == LEXEME_END || lexeme_reject(lexeme, "a subject", error);
}

static bool at_statement(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (is_node(lexeme)) {
        return hold(reader, lexeme, &reader->frame->subject, error) && go(reader, after_subject);
    }
    if (lexeme_is_mark(lexeme, '[') || lexeme_is_mark(lexeme, '(')) {
        return read_value(reader, lexeme, "a subject", error);
    }
    if (!reader->is_in_graph) {
        return at_top_level(reader, lexeme, error);
    }
    TRY(lexeme_is_mark(lexeme, '}') || lexeme_reject(lexeme, "a subject or \"}\"", error));
    reader->is_in_graph = false;
    reader->graph.term = (Term){0};
    return true;
}

/* The line syntaxes have one statement on each line, and all in full. */
static bool fits_line_syntax(const Reader *reader, const Lexeme *lexeme)
{
    return lexeme->kind == LEXEME_END ||
           (!lexeme->is_shorthand &&
            reader->stream.starts_line == (reader->frame->state == at_statement) &&
            (lexeme->kind != LEXEME_IRI || iri_is_absolute(lexeme->value)) &&
            (!lexeme->has_datatype || iri_is_absolute(lexeme->datatype)));
}

static bool take_token(TokenStream *stream, const Lexeme *lexeme, Error *error)
{
    Reader *reader = (Reader *)stream;
    if (reader->syntaxes & LINE_SYNTAXES && !fits_line_syntax(reader, lexeme) &&
        !narrow(reader, TERSE_SYNTAXES)) {
        return lexeme_reject(lexeme, "N-Quads (one statement a line, with absolute IRIs)", error);
    }
    return reader->frame->state(reader, lexeme, error);
}

static void free_reader(Decoder *decoder)
{
    Reader *reader = (Reader *)decoder;
    for (Frame *frame = reader->statement.inner, *inner = NULL; frame; frame = inner) {
        inner = frame->inner;
        held_term_free(&frame->subject);
        held_term_free(&frame->predicate);
        free(frame);
    }
    held_term_free(&reader->statement.subject);
    held_term_free(&reader->statement.predicate);
    held_term_free(&reader->graph);
    held_term_free(&reader->held);
    iri_scope_free(&reader->scope);
    token_stream_free(&reader->stream);
    free(reader);
}

Decoder *turtle_reader_new(Slice base, QuadListener listener)
{
    Reader *reader = memory_allocate(1, sizeof *reader);
    reader->stream = token_stream_new(take_token, free_reader);
    reader->listener = listener;
    reader->scope.base = arena_copy(&reader->scope.arena, base);
    reader->syntaxes = LINE_SYNTAXES | TERSE_SYNTAXES;
    reader->statement.state = at_statement;
    reader->frame = &reader->statement;
    return &reader->stream.decoder;
}

bool turtle_reader_fits(const Decoder *decoder, Format format)
{
    return ((const Reader *)decoder)->syntaxes & 1U << format;
}
