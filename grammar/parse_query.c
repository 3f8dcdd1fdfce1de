/* The four query forms, and their clauses. */
#include "grammar/parser.h"

#include "base/memory.h"
#include "grammar/traits.h"
#include "grammar/variables.h"
#include "grammar/walk.h"

/* '(' Expression ('AS' Var)? ')' */
static Assignment parse_assignment(Parser *parser, bool needs_variable)
{
    Assignment assignment = {.span = parser->token.span};
    expect(parser, "(");
    assignment.expression = parse_expression(parser);
    if (needs_variable || at(parser, "AS")) {
        expect(parser, "AS");
        assignment.span = parser->token.span;
        assignment.variable = parse_var(parser);
    }
    expect(parser, ")");
    return assignment;
}

static Assignment parse_plain_variable(Parser *parser)
{
    Span span = parser->token.span;
    return (Assignment){.variable = parse_var(parser), .span = span};
}

static bool at_projection(const Parser *parser)
{
    return parser->token.kind == TOKEN_VARIABLE || at(parser, "(");
}

/* SelectClause ::= 'SELECT' ('DISTINCT' | 'REDUCED')? ((Var | '(' Expression 'AS' Var ')')+ | '*')
 */
static void parse_select_clause(Parser *parser, Query *query)
{
    if (accept(parser, "DISTINCT")) {
        query->duplicates = DUPLICATES_DISTINCT;
    } else if (accept(parser, "REDUCED")) {
        query->duplicates = DUPLICATES_REDUCED;
    }
    query->is_star = accept(parser, "*");
    parser->allows_aggregates = true;
    for (bool needs_more = !query->is_star; needs_more;) {
        if (!at_projection(parser)) {
            parser_expected(parser, query->projection.count
                                        ? "a variable or (expression AS ?name)"
                                        : "a variable, (expression AS ?name) or \"*\"");
        }
        LIST_PUSH(parser->arena, &query->projection,
                  at(parser, "(") ? parse_assignment(parser, true) : parse_plain_variable(parser));
        needs_more = (parser->is_diachron && accept(parser, ",")) || at_projection(parser);
    }
    parser->allows_aggregates = false;
}

/* GroupCondition ::= Var | '(' Expression ('AS' Var)? ')' | Constraint */
static Assignment parse_group_condition(Parser *parser)
{
    if (parser->token.kind == TOKEN_VARIABLE) {
        return parse_plain_variable(parser);
    }
    if (!at(parser, "(")) {
        Span span = parser->token.span;
        return (Assignment){.expression = parse_constraint(parser), .span = span};
    }
    Assignment key = parse_assignment(parser, false);
    const Term *term = &key.expression->term;
    if (term->kind == TERM_VARIABLE &&
        (key.variable.length == 0 || slice_equal(key.variable, term->value))) {
        return (Assignment){.variable = term->value, .span = key.span};
    }
    return key;
}

/* OrderCondition ::= ('ASC' | 'DESC') '(' Expression ')' | Constraint | Var */
static OrderCondition parse_order_condition(Parser *parser)
{
    if (parser->token.kind == TOKEN_VARIABLE) {
        return (OrderCondition){expression_variable(parser->arena, parse_var(parser)), false};
    }
    bool is_descending = at(parser, "DESC");
    if ((accept(parser, "DESC") || accept(parser, "ASC")) && !at(parser, "(")) {
        expect(parser, "(");
    }
    return (OrderCondition){parse_constraint(parser), is_descending};
}

static uint64_t parse_count(Parser *parser)
{
    Token token = parser->token;
    if (token.kind != TOKEN_INTEGER || token.text.data[0] == '+' || token.text.data[0] == '-') {
        parser_expected(parser, "a whole number");
    }
    parser_take(parser);
    /* No answer is this long, and stores take no more. */
    uint64_t count = 0;
    return slice_to_unsigned(token.text, &count) && count < INT64_MAX ? count : INT64_MAX;
}

/* LimitOffset ::= 'LIMIT' INTEGER ('OFFSET' INTEGER)? | 'OFFSET' INTEGER ('LIMIT' INTEGER)? */
static void parse_limit_offset(Parser *parser, Query *query)
{
    if (accept(parser, "LIMIT")) {
        query->limit = parse_count(parser);
    }
    if (accept(parser, "OFFSET")) {
        query->offset = parse_count(parser);
        if (query->limit == NO_LIMIT && accept(parser, "LIMIT")) {
            query->limit = parse_count(parser);
        }
    }
}

static bool at_condition(const Parser *parser)
{
    return parser->token.kind == TOKEN_VARIABLE || at_constraint(parser);
}

/* Modifiers ::= GroupClause? HavingClause? OrderClause? LimitOffset? ('VALUES' DataBlock)? */
static void parse_modifiers(Parser *parser, Query *query)
{
    if (accept(parser, "GROUP")) {
        expect(parser, "BY");
        do {
            LIST_PUSH(parser->arena, &query->group_by, parse_group_condition(parser));
        } while (at_condition(parser));
    }
    parser->allows_aggregates = true;
    if (accept(parser, "HAVING")) {
        do {
            LIST_PUSH(parser->arena, &query->having, parse_constraint(parser));
        } while (at_constraint(parser));
    }
    if (accept(parser, "ORDER")) {
        expect(parser, "BY");
        do {
            LIST_PUSH(parser->arena, &query->order_by, parse_order_condition(parser));
        } while (at_condition(parser) || at(parser, "ASC") || at(parser, "DESC"));
    }
    parser->allows_aggregates = false;
    parse_limit_offset(parser, query);
    if (accept(parser, "VALUES")) {
        query->values = parse_data_block(parser);
    }
}

static void parse_from_clauses(Parser *parser, Query *query)
{
    while (accept(parser, "FROM")) {
        LIST_PUSH(parser->arena, &query->from, parse_source(parser));
    }
}

/* WhereClause ::= 'WHERE'? Group */
static void parse_where_clause(Parser *parser, Query *query)
{
    if (!accept(parser, "WHERE") && !at(parser, "{")) {
        parser_expected(parser, "WHERE or \"{\"");
    }
    query->where = parse_group(parser);
}

typedef struct {
    Parser *parser;
    const Set *available;
    Span span;
} GroupingCheck;

static bool check_grouped(void *context, Expression *expression)
{
    const GroupingCheck *check = context;
    const Term *term = &expression->term;
    if (term->kind == TERM_VARIABLE && !set_contains(check->available, term->value)) {
        parser_fail(check->parser, expression->span.line ? expression->span : check->span,
                    "?%.*s is not grouped; add it to GROUP BY, or put it in an aggregate",
                    SLICE_ARGS(term->value));
    }
    bool is_aggregate = expression->kind == EXPRESSION_AGGREGATE || expression->is_distinct;
    return !is_aggregate && expression->kind != EXPRESSION_EXISTS;
}

/* The variables that the SELECT clause can see. */
static Set find_available(Parser *parser, const Query *query, bool is_grouped)
{
    Set available = {0};
    if (!is_grouped) {
        pattern_add_bindable(parser->arena, query->where, &available);
    }
    for (size_t i = 0; i < query->group_by.count; i++) {
        set_add(parser->arena, &available, query->group_by.items[i].variable);
    }
    for (size_t i = 0; query->values && i < query->values->variables.count; i++) {
        set_add(parser->arena, &available, query->values->variables.items[i]);
    }
    return available;
}

static void check_projection(Parser *parser, const Query *query)
{
    bool is_grouped = query_is_grouped(query);
    if (is_grouped && query->is_star) {
        parser_fail(parser, query->span, "SELECT * cannot be grouped; list the variables");
    }
    Set available = find_available(parser, query, is_grouped);
    for (size_t i = 0; i < query->projection.count; i++) {
        const Assignment *item = &query->projection.items[i];
        if (is_grouped) {
            GroupingCheck check = {parser, &available, item->span};
            walk_expression(&(Walker){.expression = check_grouped, .context = &check},
                            item->expression ? item->expression
                                             : expression_variable(parser->arena, item->variable));
        }
        if (!set_add(parser->arena, &available, item->variable) && item->expression) {
            parser_fail(parser, item->span, "AS cannot set ?%.*s, which is already in use",
                        SLICE_ARGS(item->variable));
        }
    }
}

static void parse_select_body(Parser *parser, Query *query)
{
    parse_where_clause(parser, query);
    parse_modifiers(parser, query);
    if (parser_ok(parser)) {
        check_projection(parser, query);
    }
}

/* SubSelect ::= SelectClause WhereClause Modifiers */
Query *parse_sub_select(Parser *parser)
{
    Query *query = query_new(parser->arena, QUERY_SELECT);
    query->span = parser_take(parser).span;
    parse_select_clause(parser, query);
    parse_select_body(parser, query);
    return query;
}

/* Select ::= SelectClause From* WhereClause Modifiers */
static void parse_select(Parser *parser, Query *query)
{
    parse_select_clause(parser, query);
    parse_from_clauses(parser, query);
    parse_select_body(parser, query);
}

/* Ask ::= 'ASK' From* WhereClause Modifiers */
static void parse_ask(Parser *parser, Query *query)
{
    parse_from_clauses(parser, query);
    parse_where_clause(parser, query);
    parse_modifiers(parser, query);
}

/* Template ::= '{' TriplesBlock? '}' */
static Pattern *parse_template(Parser *parser, Query *query)
{
    Pattern *block = pattern_new(parser->arena, PATTERN_TRIPLES, parser->token.span);
    expect(parser, "{");
    parse_triples_block(parser, &block->triples);
    if (!accept(parser, "}")) {
        parser_expected(parser, "a triple or \"}\" in the template");
    }
    for (size_t i = 0; i < block->triples.count; i++) {
        const TriplePattern *triple = &block->triples.items[i];
        LIST_PUSH(parser->arena, &query->template,
                  (Triple){.subject = triple->subject,
                           .predicate = triple->predicate,
                           .object = triple->object});
    }
    return block;
}

/* Construct ::= 'CONSTRUCT' (Template From* WhereClause | From* 'WHERE' Template) Modifiers */
static void parse_construct(Parser *parser, Query *query)
{
    if (at(parser, "{")) {
        parse_template(parser, query);
        parse_ask(parser, query);
        return;
    }
    parse_from_clauses(parser, query);
    if (!accept(parser, "WHERE")) {
        parser_expected(parser, "a template in braces, or WHERE");
    }
    Pattern *block = parse_template(parser, query);
    if (block->triples.count) {
        LIST_PUSH(parser->arena, &query->where->children, block);
    }
    parse_modifiers(parser, query);
}

/* Describe ::= 'DESCRIBE' ((Var | Iri)+ | '*') From* WhereClause? Modifiers */
static void parse_describe(Parser *parser, Query *query)
{
    query->is_star = accept(parser, "*");
    if (!query->is_star) {
        do {
            LIST_PUSH(parser->arena, &query->described, parse_var_or_iri(parser));
        } while ((parser->is_diachron && accept(parser, ",")) || at_var_or_iri(parser));
    }
    parse_from_clauses(parser, query);
    if (at(parser, "WHERE") || at(parser, "{")) {
        parse_where_clause(parser, query);
    }
    parse_modifiers(parser, query);
}

static const struct {
    const char *keyword;
    void (*parse)(Parser *parser, Query *query);
} FORMS[] = {
    [QUERY_SELECT] = {"SELECT", parse_select},
    [QUERY_CONSTRUCT] = {"CONSTRUCT", parse_construct},
    [QUERY_ASK] = {"ASK", parse_ask},
    [QUERY_DESCRIBE] = {"DESCRIBE", parse_describe},
};

/* Marker ::= 'DIACHRON' 'NO_SCHEMA'? */
static void parse_optional_marker(Parser *parser, Query *query)
{
    if (accept(parser, "DIACHRON")) {
        query->without_schema |= accept(parser, "NO_SCHEMA");
    }
}

static void parse_form(Parser *parser, Query *query)
{
    query->span = parser->token.span;
    for (size_t form = 0; form < COUNT_OF(FORMS); form++) {
        if (accept(parser, FORMS[form].keyword)) {
            query->form = (QueryForm)form;
            FORMS[form].parse(parser, query);
            return;
        }
    }
    parser_expected(parser, "SELECT, CONSTRUCT, ASK or DESCRIBE");
}

/* Query ::= Marker? Prologue Marker? (Select | Construct | Ask | Describe) */
Query *parse_query(Arena *arena, Slice text, const ParseOptions *options, Error *error)
{
    Parser parser;
    parser_start(&parser, arena, text, options, error);
    Query *query = query_new(arena, QUERY_SELECT);
    parse_optional_marker(&parser, query);
    parse_prologue(&parser);
    parse_optional_marker(&parser, query);
    parse_form(&parser, query);
    if (parser.token.kind != TOKEN_END) {
        parser_expected(&parser, "the end of the query");
    }
    query->base = parser.base;
    query->prefixes = parser.prefixes;
    query->is_diachron = parser.is_diachron;
    return parser_ok(&parser) ? query : NULL;
}
