/* SPARQL 1.1 Update. */
#include "grammar/parser.h"

#include "base/memory.h"

/* Target ::= 'GRAPH' Iri */
static GraphTarget parse_graph_target(Parser *parser)
{
    expect(parser, "GRAPH");
    return (GraphTarget){TARGET_GRAPH, parse_iri(parser)};
}

/* Load ::= 'LOAD' 'SILENT'? Iri ('INTO' Target)? */
static void parse_load(Parser *parser, Operation *operation)
{
    operation->source = (GraphTarget){TARGET_GRAPH, parse_iri(parser)};
    operation->target =
        accept(parser, "INTO") ? parse_graph_target(parser) : (GraphTarget){.kind = TARGET_DEFAULT};
}

/* Clear ::= ('CLEAR' | 'DROP') 'SILENT'? (Target | 'DEFAULT' | 'NAMED' | 'ALL') */
static void parse_clear(Parser *parser, Operation *operation)
{
    if (accept(parser, "DEFAULT")) {
        operation->target.kind = TARGET_DEFAULT;
    } else if (accept(parser, "NAMED")) {
        operation->target.kind = TARGET_NAMED;
    } else if (accept(parser, "ALL")) {
        operation->target.kind = TARGET_ALL;
    } else if (at(parser, "GRAPH")) {
        operation->target = parse_graph_target(parser);
    } else {
        parser_expected(parser, "GRAPH, DEFAULT, NAMED or ALL");
    }
}

/* Create ::= 'CREATE' 'SILENT'? Target */
static void parse_create(Parser *parser, Operation *operation)
{
    operation->target = parse_graph_target(parser);
}

/* GraphOrDefault ::= 'DEFAULT' | 'GRAPH'? Iri */
static GraphTarget parse_graph_or_default(Parser *parser)
{
    if (accept(parser, "DEFAULT")) {
        return (GraphTarget){.kind = TARGET_DEFAULT};
    }
    accept(parser, "GRAPH");
    return (GraphTarget){TARGET_GRAPH, parse_iri(parser)};
}

/* Transfer ::= ('ADD' | 'MOVE' | 'COPY') 'SILENT'? GraphOrDefault 'TO' GraphOrDefault */
static void parse_transfer(Parser *parser, Operation *operation)
{
    operation->source = parse_graph_or_default(parser);
    expect(parser, "TO");
    operation->target = parse_graph_or_default(parser);
}

/* Adds the triples that come next both to `quads` and, as a pattern, to `group`. */
static void parse_quad_triples(Parser *parser, Term graph, Quads *quads, Pattern *group)
{
    Pattern *block = pattern_new(parser->arena, PATTERN_TRIPLES, parser->token.span);
    parse_triples_block(parser, &block->triples);
    for (size_t i = 0; i < block->triples.count; i++) {
        const TriplePattern *triple = &block->triples.items[i];
        LIST_PUSH(parser->arena, quads,
                  (Quad){graph,
                         {.subject = triple->subject,
                          .predicate = triple->predicate,
                          .object = triple->object}});
    }
    if (block->triples.count) {
        LIST_PUSH(parser->arena, &group->children, block);
    }
}

/* Quads ::= '{' TriplesBlock? ('GRAPH' (Var | Iri) '{' TriplesBlock? '}' '.'? TriplesBlock?)* '}'
 * Returns the same quads as a group, for DELETE WHERE. */
static Pattern *parse_quads(Parser *parser, Quads *quads)
{
    Pattern *group = pattern_new(parser->arena, PATTERN_GROUP, parser->token.span);
    expect(parser, "{");
    parse_quad_triples(parser, (Term){0}, quads, group);
    while (at(parser, "GRAPH")) {
        Pattern *graph = pattern_new(parser->arena, PATTERN_GRAPH, parser_take(parser).span);
        graph->name = parse_var_or_iri(parser);
        graph->body = pattern_new(parser->arena, PATTERN_GROUP, parser->token.span);
        LIST_PUSH(parser->arena, &group->children, graph);
        expect(parser, "{");
        parse_quad_triples(parser, graph->name, quads, graph->body);
        expect(parser, "}");
        accept(parser, ".");
        parse_quad_triples(parser, (Term){0}, quads, group);
    }
    if (!accept(parser, "}")) {
        parser_expected(parser, "a triple, GRAPH or \"}\"");
    }
    parser->forbids_variables = NULL;
    parser->forbids_blanks = NULL;
    parser->label_owner = NULL;
    return group;
}

/* InsertData ::= 'INSERT' 'DATA' Quads */
static void parse_insert_data(Parser *parser, Operation *operation)
{
    parser->forbids_variables = "INSERT DATA";
    parser->label_owner = ARENA_NEW(parser->arena, char);
    parse_quads(parser, &operation->inserted);
}

/* DeleteData ::= 'DELETE' 'DATA' Quads */
static void parse_delete_data(Parser *parser, Operation *operation)
{
    parser->forbids_variables = parser->forbids_blanks = "DELETE DATA";
    parse_quads(parser, &operation->deleted);
}

/* DeleteWhere ::= 'DELETE' 'WHERE' Quads */
static void parse_delete_where(Parser *parser, Operation *operation)
{
    parser->forbids_blanks = "DELETE WHERE";
    operation->where = parse_quads(parser, &operation->deleted);
}

/* Modify ::= ('WITH' Iri)? ('DELETE' Quads ('INSERT' Quads)? | 'INSERT' Quads) Using* 'WHERE' Group
 */
static void parse_modify(Parser *parser, Operation *operation)
{
    operation->kind = OPERATION_MODIFY;
    if (accept(parser, "WITH")) {
        operation->with = parse_iri(parser);
    }
    if (!at(parser, "DELETE") && !at(parser, "INSERT")) {
        parser_expected(parser, "an update, such as INSERT or DELETE");
    }
    if (accept(parser, "DELETE")) {
        parser->forbids_blanks = "a DELETE template";
        parse_quads(parser, &operation->deleted);
    }
    if (accept(parser, "INSERT")) {
        parse_quads(parser, &operation->inserted);
    }
    while (accept(parser, "USING")) {
        LIST_PUSH(parser->arena, &operation->using, parse_source(parser));
    }
    expect(parser, "WHERE");
    operation->where = parse_group(parser);
}

static const struct {
    const char *keyword;
    const char *second; /* Where there is none, SILENT may follow. */
    OperationKind kind;
    void (*parse)(Parser *parser, Operation *operation);
} OPERATIONS[] = {
    {"LOAD", NULL, OPERATION_LOAD, parse_load},
    {"CLEAR", NULL, OPERATION_CLEAR, parse_clear},
    {"DROP", NULL, OPERATION_DROP, parse_clear},
    {"CREATE", NULL, OPERATION_CREATE, parse_create},
    {"ADD", NULL, OPERATION_ADD, parse_transfer},
    {"MOVE", NULL, OPERATION_MOVE, parse_transfer},
    {"COPY", NULL, OPERATION_COPY, parse_transfer},
    {"INSERT", "DATA", OPERATION_INSERT_DATA, parse_insert_data},
    {"DELETE", "DATA", OPERATION_DELETE_DATA, parse_delete_data},
    {"DELETE", "WHERE", OPERATION_DELETE_WHERE, parse_delete_where},
};

static Operation parse_operation(Parser *parser)
{
    Operation operation = {.span = parser->token.span, .base = parser->base};
    for (size_t i = 0; i < COUNT_OF(OPERATIONS); i++) {
        const char *second = OPERATIONS[i].second;
        if (at(parser, OPERATIONS[i].keyword) &&
            (!second || parser_is_followed_by(parser, slice_of(second)))) {
            parser_take(parser);
            operation.kind = OPERATIONS[i].kind;
            operation.is_silent = accept(parser, second ? second : "SILENT") && !second;
            OPERATIONS[i].parse(parser, &operation);
            return operation;
        }
    }
    parse_modify(parser, &operation);
    return operation;
}

/* Update ::= Prologue (Operation (';' Update)?)? */
Update *parse_update(Arena *arena, Slice text, const ParseOptions *options, Error *error)
{
    Parser parser;
    parser_start(&parser, arena, text, options, error);
    Update *update = ARENA_NEW(arena, Update);
    do {
        parse_prologue(&parser);
        if (parser.token.kind != TOKEN_END) {
            LIST_PUSH(arena, &update->operations, parse_operation(&parser));
        }
    } while (accept(&parser, ";"));
    if (parser.token.kind != TOKEN_END) {
        parser_expected(&parser, "\";\" or the end of the update");
    }
    update->is_diachron = parser.is_diachron;
    return parser_ok(&parser) ? update : NULL;
}
