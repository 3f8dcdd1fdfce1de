#include "grammar/definitions.h"

#include "grammar/parser.h"
#include "grammar/variables.h"

static Slice parse_text(Parser *parser)
{
    if (parser->token.kind != TOKEN_STRING) {
        parser_expected(parser, "a string");
        return (Slice){0};
    }
    Token token = parser_take(parser);
    return token_value(parser->arena, &token);
}

static uint64_t parse_priority(Parser *parser)
{
    uint64_t priority = 0;
    expect(parser, "PRIORITY");
    if (parser->token.kind != TOKEN_INTEGER || !slice_to_unsigned(parser->token.text, &priority)) {
        parser_expected(parser, "a whole number");
    }
    parser_take(parser);
    return priority;
}

static void parse_change_definition(Parser *parser, Definitions *definitions)
{
    ChangeDefinition change = {.span = parser->token.span};
    if (!at_iri(parser)) {
        parser_expected(parser, "the IRI of the change's type");
    }
    Pattern *head = parse_change(parser, pattern_new(parser->arena, PATTERN_CHANGE, change.span));
    change.type = head->subject.value;
    change.parameters = head->triples;
    change.priority = parse_priority(parser);
    if (accept(parser, "NOTE")) {
        change.note = parse_text(parser);
    }
    expect(parser, "WHERE");
    change.where = parse_group(parser);
    if (accept(parser, "GROUP")) {
        expect(parser, "BY");
        do {
            LIST_PUSH(parser->arena, &change.keys, parse_var(parser));
        } while (parser->token.kind == TOKEN_VARIABLE);
    } else {
        Set variables = {0};
        pattern_add_mentioned(parser->arena, head, &variables);
        change.keys = variables.members;
    }
    LIST_PUSH(parser->arena, &definitions->changes, change);
}

static void parse_resource_definition(Parser *parser, Definitions *definitions)
{
    ResourceDefinition resource = {.span = parser->token.span};
    resource.name = parse_text(parser);
    expect(parser, "IDENTIFIED");
    expect(parser, "BY");
    resource.identification = parse_group(parser);
    if (accept(parser, "DESCRIBED")) {
        expect(parser, "BY");
        resource.description = parse_group(parser);
    }
    LIST_PUSH(parser->arena, &definitions->resources, resource);
}

Definitions *parse_definitions(Arena *arena, Slice text, const Prefixes *prefixes, Error *error)
{
    Parser parser;
    ParseOptions options = {.is_diachron = true, .prefixes = prefixes ? *prefixes : (Prefixes){0}};
    parser_start(&parser, arena, text, &options, error);
    Definitions *definitions = ARENA_NEW(arena, Definitions);
    for (parse_prologue(&parser); parser.token.kind != TOKEN_END; parse_prologue(&parser)) {
        expect(&parser, "DEFINE");
        if (accept(&parser, "CHANGE")) {
            parse_change_definition(&parser, definitions);
        } else if (accept(&parser, "RESOURCE")) {
            parse_resource_definition(&parser, definitions);
        } else {
            parser_expected(&parser, "CHANGE or RESOURCE");
        }
    }
    return parser_ok(&parser) ? definitions : NULL;
}
