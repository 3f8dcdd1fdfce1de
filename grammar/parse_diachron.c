/* What DIACHRON QL adds to SPARQL. Each rule starts after its keyword. */
#include "grammar/parser.h"

#include "base/clock.h"
#include "rdf/vocabulary.h"

/* (Name | Var)? */
static Reference parse_optional_name(Parser *parser)
{
    Span span = parser->token.span;
    if (parser->token.kind == TOKEN_VARIABLE) {
        return (Reference){REFERENCE_VARIABLE, parse_var(parser), span};
    }
    if (parser->token.kind == TOKEN_STRING) {
        parser_expected(parser, "a dataset's name in angle brackets");
    }
    return at_iri(parser) ? (Reference){REFERENCE_IRI, parse_iri_without_base(parser), span}
                          : (Reference){.span = span};
}

static Reference parse_name(Parser *parser)
{
    if (!at_iri(parser)) {
        parser_expected(parser, "a dataset's name in angle brackets");
    }
    return parse_optional_name(parser);
}

/* Version ::= Iri | String | 'LATEST' | Var */
static Reference parse_version(Parser *parser)
{
    Token token = parser->token;
    if (accept(parser, "LATEST")) {
        return (Reference){.kind = REFERENCE_LATEST, .span = token.span};
    }
    if (token.kind == TOKEN_STRING) {
        parser_take(parser);
        return (Reference){REFERENCE_STRING, token_value(parser->arena, &token), token.span};
    }
    if (!at_var_or_iri(parser)) {
        parser_expected(parser, "a version: a label in quotes, an IRI, LATEST or a variable");
    }
    return parse_optional_name(parser);
}

/* Time ::= String ('^^' Iri)? */
static Reference parse_time(Parser *parser)
{
    Span span = parser->token.span;
    if (parser->token.kind != TOKEN_STRING) {
        parser_expected(parser, "a time in quotes, such as \"2024-02-10\"");
    }
    Term time = parse_literal(parser);
    bool has_time_type = time.datatype.length == 0 ||
                         slice_equal(time.datatype, SLICE(XSD "date")) ||
                         slice_equal(time.datatype, SLICE(XSD "dateTime"));
    Instant first = 0;
    Instant last = 0;
    if (!has_time_type || !instant_parse(time.value, &first, &last)) {
        parser_fail(parser, span,
                    "this is not a time; write a date as \"2024-02-10\" or a moment as "
                    "\"2024-02-10T09:30:00Z\"");
    }
    return (Reference){REFERENCE_TIME, time.value, span};
}

/* Point ::= 'VERSION'? Version | 'TIME' Time */
static Reference parse_point(Parser *parser)
{
    if (accept(parser, "TIME")) {
        return parse_time(parser);
    }
    accept(parser, "VERSION");
    return parse_version(parser);
}

/* At ::= 'AT' ('VERSION' Version | 'TIME' Time) | 'AT_VERSION' Version */
static void parse_optional_at(Parser *parser, Selector *selector)
{
    if (accept(parser, "AT_VERSION")) {
        selector->at = parse_version(parser);
    } else if (accept(parser, "AT")) {
        if (!at(parser, "VERSION") && !at(parser, "TIME")) {
            parser_expected(parser, "VERSION or TIME");
        }
        selector->at = parse_point(parser);
    }
}

/* Between ::= 'BETWEEN' ('VERSIONS'? Version Separator? Version | 'TIMES' Time Separator? Time) */
static void parse_between(Parser *parser, Selector *selector)
{
    Reference (*parse_bound)(Parser *) = parse_time;
    if (!accept(parser, "TIMES")) {
        accept(parser, "VERSIONS");
        parse_bound = parse_version;
    }
    selector->lower = parse_bound(parser);
    if (!accept(parser, ",")) {
        accept(parser, "AND");
    }
    selector->upper = parse_bound(parser);
}

/* Range ::= ('BEFORE' | 'AFTER') Point | Between */
static void parse_optional_range(Parser *parser, Selector *selector)
{
    if (accept(parser, "BEFORE")) {
        selector->upper = parse_point(parser);
    } else if (accept(parser, "AFTER")) {
        selector->lower = parse_point(parser);
    } else if (accept(parser, "BETWEEN")) {
        parse_between(parser, selector);
    }
}

/* Under ::= 'UNDER' Name (At | Between)? */
static Selector *parse_optional_under(Parser *parser, bool allows_between)
{
    if (!accept(parser, "UNDER")) {
        return NULL;
    }
    Selector *under = ARENA_NEW(parser->arena, Selector);
    under->dataset = parse_name(parser);
    if (at(parser, "BETWEEN") && !allows_between) {
        parser_fail(parser, parser->token.span,
                    "UNDER ... BETWEEN compares two ontologies, so it belongs to ADDED or REMOVED; "
                    "here, write AT VERSION");
    }
    if (accept(parser, "BETWEEN")) {
        parse_between(parser, under);
    } else {
        parse_optional_at(parser, under);
    }
    return under;
}

static Selector *selector_new(Parser *parser, Reference dataset)
{
    Selector *selector = ARENA_NEW(parser->arena, Selector);
    selector->dataset = dataset;
    return selector;
}

static Selector *parse_dataset_selector(Parser *parser, Reference dataset)
{
    Selector *selector = selector_new(parser, dataset);
    parse_optional_at(parser, selector);
    parse_optional_range(parser, selector);
    const Reference *bound =
        selector->lower.kind == REFERENCE_VARIABLE ? &selector->lower : &selector->upper;
    if (bound->kind == REFERENCE_VARIABLE) {
        parser_fail(parser, bound->span,
                    "the bounds of a DATASET range are constants; to bind each version in it, put "
                    "AT VERSION ?%.*s before the range",
                    SLICE_ARGS(bound->text));
    }
    return selector;
}

static Selector *parse_changes_selector(Parser *parser)
{
    Selector *selector = selector_new(parser, parse_optional_name(parser));
    if (at(parser, "AT") || at(parser, "AT_VERSION")) {
        parser_fail(parser, parser->token.span,
                    "changes lie between versions; write BETWEEN VERSIONS, BEFORE or AFTER");
    }
    parse_optional_range(parser, selector);
    return selector;
}

/* Dataset ::= 'DATASET' (Name | Var)? At? Range? Under? Group */
Pattern *parse_dataset(Parser *parser, Pattern *pattern)
{
    pattern->selector = parse_dataset_selector(parser, parse_optional_name(parser));
    pattern->under = parse_optional_under(parser, false);
    pattern->body = parse_group(parser);
    return pattern;
}

/* Changes ::= 'CHANGES' (Name | Var)? Range? Group */
Pattern *parse_changes(Parser *parser, Pattern *pattern)
{
    pattern->selector = parse_changes_selector(parser);
    pattern->body = parse_group(parser);
    return pattern;
}

static void check_comparable(Parser *parser, const Selector *selector)
{
    if (selector && selector->lower.kind && selector->upper.kind &&
        (selector->lower.kind == REFERENCE_VARIABLE) !=
            (selector->upper.kind == REFERENCE_VARIABLE)) {
        parser_fail(parser, selector->lower.span,
                    "ADDED and REMOVED take two constants, to compare those versions, or two "
                    "variables, to compare each version with its parent");
    }
}

/* Delta ::= ('ADDED' | 'REMOVED') (Name | Var)? (At | Range)? Under? Group */
Pattern *parse_delta(Parser *parser, Pattern *pattern)
{
    pattern->selector = selector_new(parser, parse_optional_name(parser));
    parse_optional_at(parser, pattern->selector);
    if (!pattern->selector->at.kind) {
        parse_optional_range(parser, pattern->selector);
    }
    pattern->under = parse_optional_under(parser, true);
    check_comparable(parser, pattern->selector);
    check_comparable(parser, pattern->under);
    pattern->body = parse_group(parser);
    return pattern;
}

/* Recatt ::= ('RECATT' | 'RECAT') (Iri | Var)? '{' Subject? Verb VarOrTerm '.'? '}' */
static void parse_recatt(Parser *parser, Pattern *record)
{
    TriplePattern triple = {.subject = record->subject};
    if (at_var_or_iri(parser)) {
        triple.attribute = parse_var_or_iri(parser);
    }
    expect(parser, "{");
    Span span = parser->token.span;
    triple.predicate = parse_simple_verb(parser);
    bool is_type = parser->token.kind == TOKEN_WORD && at_verb(parser);
    triple.object = is_type ? parse_simple_verb(parser) : parse_var_or_term(parser, "an object");
    if (is_type || at_triples(parser)) {
        if (!term_equal(&triple.predicate, &record->subject)) {
            parser_fail(parser, span, "a subject in RECATT must be that of its RECORD");
        } else if (triple.object.kind != TERM_IRI && triple.object.kind != TERM_VARIABLE) {
            parser_fail(parser, span, "the predicate in RECATT must be an IRI or a variable");
        }
        triple.predicate = triple.object;
        triple.object = parse_var_or_term(parser, "an object");
    }
    accept(parser, ".");
    expect(parser, "}");
    LIST_PUSH(parser->arena, &record->triples, triple);
}

/* Pairs ::= ((Property | Recatt) (';' | '.')?)+ '}' */
static void parse_pairs(Parser *parser, Pattern *pattern)
{
    do {
        if (pattern->kind == PATTERN_RECORD &&
            (accept(parser, "RECATT") || accept(parser, "RECAT"))) {
            parse_recatt(parser, pattern);
        } else {
            parse_verb_and_objects(parser, &pattern->triples, pattern->subject);
        }
        if (!accept(parser, ";")) {
            accept(parser, ".");
        }
    } while (parser_ok(parser) && !accept(parser, "}"));
}

/* Record ::= 'RECORD' (Iri | Var)? '{' Subject Pairs */
Pattern *parse_record(Parser *parser, Pattern *pattern)
{
    if (at_var_or_iri(parser)) {
        pattern->name = parse_var_or_iri(parser);
    }
    expect(parser, "{");
    pattern->subject = parse_var_or_term(parser, "a subject");
    parse_pairs(parser, pattern);
    return pattern;
}

/* Change ::= 'CHANGE' (Iri | Var) '{' Pairs */
Pattern *parse_change(Parser *parser, Pattern *pattern)
{
    parser->label_owner = &pattern->triples;
    pattern->subject = parse_var_or_iri(parser);
    expect(parser, "{");
    parse_pairs(parser, pattern);
    return pattern;
}

/* Source ::= 'NAMED'? Iri | 'DATASET' Name At? Range? Under? | 'CHANGES' Name? Range? */
From parse_source(Parser *parser)
{
    From from = {.span = parser->token.span};
    parser->forbids_variables = "a FROM clause, unlike a DATASET or CHANGES block,";
    if (accept(parser, "DATASET")) {
        from.kind = FROM_DATASET;
        bool is_variable = parser->token.kind == TOKEN_VARIABLE;
        from.selector = parse_dataset_selector(parser, is_variable ? parse_optional_name(parser)
                                                                   : parse_name(parser));
        from.under = parse_optional_under(parser, false);
    } else if (accept(parser, "CHANGES")) {
        from.kind = FROM_CHANGES;
        from.selector = parse_changes_selector(parser);
    } else {
        from.kind = accept(parser, "NAMED") ? FROM_NAMED : FROM_DEFAULT;
        from.graph = parse_iri(parser);
    }
    parser->forbids_variables = NULL;
    return from;
}
