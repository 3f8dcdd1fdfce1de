/* Groups and what they hold. */
#include "grammar/parser.h"

#include "base/memory.h"
#include "grammar/variables.h"

/* DataValue ::= Iri | Literal | 'UNDEF' */
static void parse_data_value(Parser *parser, InlineData *data)
{
    Term value = {0};
    if (at_iri(parser)) {
        value = term_iri(parse_iri(parser));
    } else if (at_literal(parser)) {
        value = parse_literal(parser);
    } else if (!accept(parser, "UNDEF")) {
        parser_expected(parser, "an IRI, a literal or UNDEF");
    }
    LIST_PUSH(parser->arena, &data->cells, value);
}

/* DataRow ::= '(' DataValue* ')' */
static void parse_data_row(Parser *parser, InlineData *data)
{
    Span span = parser->token.span;
    size_t count = 0;
    expect(parser, "(");
    for (; parser_ok(parser) && !accept(parser, ")"); count++) {
        parse_data_value(parser, data);
    }
    if (count != data->variables.count) {
        parser_fail(parser, span, "this row has %zu value%s, but VALUES lists %zu variable%s",
                    count, count == 1 ? "" : "s", data->variables.count,
                    data->variables.count == 1 ? "" : "s");
    }
}

/* DataBlock ::= Var '{' DataValue* '}' | '(' Var* ')' '{' DataRow* '}' */
InlineData *parse_data_block(Parser *parser)
{
    Set variables = {0};
    bool has_rows = accept(parser, "(");
    while (parser_ok(parser) && (has_rows ? !accept(parser, ")") : !variables.members.count)) {
        Span span = parser->token.span;
        Slice variable = parse_var(parser);
        if (!set_add(parser->arena, &variables, variable)) {
            parser_fail(parser, span, "VALUES lists ?%.*s twice", SLICE_ARGS(variable));
        }
    }
    InlineData *data = ARENA_NEW(parser->arena, InlineData);
    data->variables = variables.members;
    expect(parser, "{");
    for (; parser_ok(parser) && !accept(parser, "}"); data->row_count++) {
        (has_rows ? parse_data_row : parse_data_value)(parser, data);
    }
    return data;
}

/* Optional ::= 'OPTIONAL' Group
 * Minus ::= 'MINUS' Group */
static Pattern *parse_body(Parser *parser, Pattern *pattern)
{
    pattern->body = parse_group(parser);
    return pattern;
}

/* Graph ::= 'GRAPH' (Var | Iri) Group */
static Pattern *parse_graph(Parser *parser, Pattern *pattern)
{
    pattern->name = parse_var_or_iri(parser);
    return parse_body(parser, pattern);
}

/* Service ::= 'SERVICE' 'SILENT'? (Var | Iri) Group */
static Pattern *parse_service(Parser *parser, Pattern *pattern)
{
    pattern->is_silent = accept(parser, "SILENT");
    return parse_graph(parser, pattern);
}

/* Filter ::= 'FILTER' Constraint */
static Pattern *parse_filter(Parser *parser, Pattern *pattern)
{
    pattern->expression = parse_constraint(parser);
    return pattern;
}

/* Bind ::= 'BIND' '(' Expression 'AS' Var ')' */
static Pattern *parse_bind(Parser *parser, Pattern *pattern)
{
    expect(parser, "(");
    pattern->expression = parse_expression(parser);
    expect(parser, "AS");
    pattern->span = parser->token.span;
    pattern->name = term_variable(parse_var(parser));
    expect(parser, ")");
    return pattern;
}

/* InlineData ::= 'VALUES' DataBlock */
static Pattern *parse_inline_data(Parser *parser, Pattern *pattern)
{
    pattern->values = parse_data_block(parser);
    return pattern;
}

/* GroupOrUnion ::= Group ('UNION' Group)* */
static Pattern *parse_group_or_union(Parser *parser)
{
    Pattern *first = parse_group(parser);
    if (!at(parser, "UNION")) {
        return first;
    }
    Pattern *alternatives = pattern_new(parser->arena, PATTERN_UNION, first->span);
    LIST_PUSH(parser->arena, &alternatives->children, first);
    while (accept(parser, "UNION")) {
        LIST_PUSH(parser->arena, &alternatives->children, parse_group(parser));
    }
    return alternatives;
}

static const struct {
    const char *keyword;
    PatternKind kind;
    Pattern *(*parse)(Parser *parser, Pattern *pattern);
} KEYWORD_PATTERNS[] = {
    {"OPTIONAL", PATTERN_OPTIONAL, parse_body},    {"MINUS", PATTERN_MINUS, parse_body},
    {"GRAPH", PATTERN_GRAPH, parse_graph},         {"SERVICE", PATTERN_SERVICE, parse_service},
    {"FILTER", PATTERN_FILTER, parse_filter},      {"BIND", PATTERN_BIND, parse_bind},
    {"VALUES", PATTERN_VALUES, parse_inline_data}, {"DATASET", PATTERN_DATASET, parse_dataset},
    {"CHANGES", PATTERN_CHANGES, parse_changes},   {"ADDED", PATTERN_ADDED, parse_delta},
    {"REMOVED", PATTERN_REMOVED, parse_delta},     {"RECORD", PATTERN_RECORD, parse_record},
    {"CHANGE", PATTERN_CHANGE, parse_change},
};

/* Element ::= TriplesBlock | (GroupOrUnion | Optional | ... | Change) '.'? */
static Pattern *parse_element(Parser *parser)
{
    Span span = parser->token.span;
    if (at_triples(parser)) {
        Pattern *block = pattern_new(parser->arena, PATTERN_TRIPLES, span);
        parser->allows_paths = true;
        parse_triples_block(parser, &block->triples);
        parser->allows_paths = false;
        return block;
    }
    Pattern *element = at(parser, "{") ? parse_group_or_union(parser) : NULL;
    for (size_t i = 0; i < COUNT_OF(KEYWORD_PATTERNS) && !element; i++) {
        if (accept(parser, KEYWORD_PATTERNS[i].keyword)) {
            element = pattern_new(parser->arena, KEYWORD_PATTERNS[i].kind, span);
            element = KEYWORD_PATTERNS[i].parse(parser, element);
        }
    }
    if (!element) {
        parser_expected(parser, "a triple, a keyword such as FILTER or DATASET, or \"}\"");
        return pattern_new(parser->arena, PATTERN_GROUP, span);
    }
    accept(parser, ".");
    return element;
}

static bool continues_basic_pattern(PatternKind kind)
{
    return kind == PATTERN_TRIPLES || kind == PATTERN_FILTER || kind == PATTERN_RECORD;
}

static void parse_elements(Parser *parser, Pattern *group)
{
    Set bound = {0};
    size_t counted = 0;
    parser->label_owner = group;
    while (parser_ok(parser) && !at(parser, "}")) {
        Pattern *element = parse_element(parser);
        if (element->kind == PATTERN_BIND) {
            while (counted < group->children.count) {
                pattern_add_bindable(parser->arena, group->children.items[counted++], &bound);
            }
            if (set_contains(&bound, element->name.value)) {
                parser_fail(parser, element->span, "BIND cannot set ?%.*s, which is already in use",
                            SLICE_ARGS(element->name.value));
            }
        }
        if (!continues_basic_pattern(element->kind)) {
            /* Any address that no other basic pattern has will do. */
            parser->label_owner = &element->span;
        }
        LIST_PUSH(parser->arena, &group->children, element);
    }
}

/* Group ::= '{' (SubSelect | Element*) '}' */
Pattern *parse_group(Parser *parser)
{
    Pattern *group = pattern_new(parser->arena, PATTERN_GROUP, parser->token.span);
    const void *label_owner = parser->label_owner;
    bool allows_aggregates = parser->allows_aggregates;
    parser->allows_aggregates = false;
    parser_enter(parser);
    expect(parser, "{");
    if (at(parser, "SELECT")) {
        Pattern *subquery = pattern_new(parser->arena, PATTERN_SUBQUERY, parser->token.span);
        subquery->query = parse_sub_select(parser);
        LIST_PUSH(parser->arena, &group->children, subquery);
    } else {
        parse_elements(parser, group);
    }
    expect(parser, "}");
    parser_leave(parser);
    parser->label_owner = label_owner;
    parser->allows_aggregates = allows_aggregates;
    return group;
}
