/* Expressions. */
#include "grammar/parser.h"

#include "base/memory.h"

static Expression *builtin_new(Parser *parser, Builtin builtin, Span span)
{
    Expression *call = expression_new(parser->arena, EXPRESSION_BUILTIN, span);
    call->builtin = builtin;
    return call;
}

/* Takes the operator that comes next, if it is one of `candidates`. */
static bool accept_operator(Parser *parser, const Builtin *candidates, size_t count, Builtin *found)
{
    for (size_t i = 0; i < count && parser->token.kind == TOKEN_SYMBOL; i++) {
        if (token_is(&parser->token, builtin_info(candidates[i])->name)) {
            parser_take(parser);
            *found = candidates[i];
            return true;
        }
    }
    return false;
}

/* The part of an argument list that follows its "(". */
static void parse_remaining_arguments(Parser *parser, Expression *call)
{
    if (call->is_distinct || !at(parser, ")")) {
        do {
            LIST_PUSH(parser->arena, &call->arguments, parse_expression(parser));
        } while (accept(parser, ","));
    }
    if (!accept(parser, ")")) {
        parser_expected(parser, "an operator, \",\" or \")\"");
    }
}

/* ExpressionList ::= '(' (Expression (',' Expression)*)? ')' */
static void parse_expression_list(Parser *parser, Expression *call)
{
    expect(parser, "(");
    parse_remaining_arguments(parser, call);
}

/* Aggregate ::= Name '(' 'DISTINCT'? ('*' | Expression) (';' 'SEPARATOR' '=' String)? ')' */
static void parse_aggregate(Parser *parser, Expression *call)
{
    if (!parser->allows_aggregates) {
        parser_fail(parser, call->span,
                    "%s can stand only in SELECT, HAVING or ORDER BY, and not in another aggregate",
                    builtin_info(call->builtin)->name.data);
    }
    call->kind = EXPRESSION_AGGREGATE;
    expect(parser, "(");
    call->is_distinct = accept(parser, "DISTINCT");
    if (call->builtin != BUILTIN_COUNT || !accept(parser, "*")) {
        parser->allows_aggregates = false;
        LIST_PUSH(parser->arena, &call->arguments, parse_expression(parser));
        parser->allows_aggregates = true;
    }
    if (call->builtin == BUILTIN_GROUP_CONCAT && accept(parser, ";")) {
        expect(parser, "SEPARATOR");
        expect(parser, "=");
        if (parser->token.kind != TOKEN_STRING) {
            parser_expected(parser, "a string");
        }
        Token separator = parser_take(parser);
        call->term = term_string(token_value(parser->arena, &separator));
    }
    expect(parser, ")");
}

static void check_arguments(Parser *parser, const Expression *call)
{
    const BuiltinInfo *info = builtin_info(call->builtin);
    size_t count = call->arguments.count;
    size_t most = info->most_arguments;
    if (count < info->fewest_arguments || count > most) {
        Slice fewest = info->fewest_arguments == most
                           ? SLICE("")
                           : arena_format(parser->arena, "%zu or ", info->fewest_arguments);
        parser_fail(parser, call->span, "%s takes %s%zu argument%s, not %zu", info->name.data,
                    fewest.data, most, most == 1 ? "" : "s", count);
    }
}

/* BuiltInCall ::= Aggregate | 'BOUND' '(' Var ')' | Name ExpressionList */
static Expression *parse_builtin_call(Parser *parser, Builtin builtin)
{
    Expression *call = builtin_new(parser, builtin, parser_take(parser).span);
    if (builtin_info(builtin)->notation == NOTATION_AGGREGATE) {
        parse_aggregate(parser, call);
    } else if (builtin == BUILTIN_BOUND) {
        expect(parser, "(");
        LIST_PUSH(parser->arena, &call->arguments,
                  expression_variable(parser->arena, parse_var(parser)));
        expect(parser, ")");
    } else {
        parse_expression_list(parser, call);
        check_arguments(parser, call);
    }
    return call;
}

/* Exists ::= 'NOT'? 'EXISTS' Group */
static Expression *parse_exists(Parser *parser)
{
    Expression *exists = expression_new(parser->arena, EXPRESSION_EXISTS, parser->token.span);
    bool is_negated = accept(parser, "NOT");
    expect(parser, "EXISTS");
    exists->pattern = parse_group(parser);
    return is_negated ? expression_apply(parser->arena, BUILTIN_NOT, exists, NULL) : exists;
}

/* IriOrFunction ::= Iri ('(' ('DISTINCT'? Expression (',' Expression)*)? ')')? */
static Expression *parse_iri_or_function(Parser *parser)
{
    Expression *expression = expression_new(parser->arena, EXPRESSION_TERM, parser->token.span);
    expression->term = term_iri(parse_iri(parser));
    if (accept(parser, "(")) {
        expression->kind = EXPRESSION_CALL;
        expression->is_distinct = accept(parser, "DISTINCT");
        parse_remaining_arguments(parser, expression);
    }
    return expression;
}

static bool at_builtin(const Parser *parser, Builtin *builtin)
{
    return parser->token.kind == TOKEN_WORD && builtin_find(parser->token.text, builtin);
}

/* Primary ::= '(' Expression ')' | BuiltInCall | Exists | IriOrFunction | Literal | Var */
static Expression *parse_primary(Parser *parser)
{
    Builtin builtin = BUILTIN_TOTAL;
    if (accept(parser, "(")) {
        Expression *inner = parse_expression(parser);
        if (!accept(parser, ")")) {
            parser_expected(parser, "an operator or \")\"");
        }
        return inner;
    }
    if (at_builtin(parser, &builtin)) {
        return parse_builtin_call(parser, builtin);
    }
    if (at(parser, "NOT") || at(parser, "EXISTS")) {
        return parse_exists(parser);
    }
    if (at_iri(parser)) {
        return parse_iri_or_function(parser);
    }
    Expression *leaf = expression_new(parser->arena, EXPRESSION_TERM, parser->token.span);
    if (at_literal(parser)) {
        leaf->term = parse_literal(parser);
    } else if (parser->token.kind == TOKEN_VARIABLE) {
        leaf->term = term_variable(parse_var(parser));
    } else {
        parser_expected(parser, "an expression");
    }
    return leaf;
}

/* Unary ::= ('!' | '+' | '-')? Primary */
static Expression *parse_unary(Parser *parser)
{
    static const Builtin operators[] = {BUILTIN_NOT, BUILTIN_UNARY_PLUS, BUILTIN_UNARY_MINUS};
    Builtin builtin = BUILTIN_TOTAL;
    if (accept_operator(parser, operators, COUNT_OF(operators), &builtin)) {
        return expression_apply(parser->arena, builtin, parse_primary(parser), NULL);
    }
    return parse_primary(parser);
}

/* In a chain such as `a + b + c`, each operator puts all that precedes it a level deeper in the
 * tree, with any chains inside that. This is what the parser had counted before the chain. */
typedef struct {
    size_t depth;
    size_t stacked_operators;
} Chain;

static Chain chain_begin(Parser *parser)
{
    Chain chain = {parser->depth, parser->stacked_operators};
    parser->stacked_operators = 0;
    return chain;
}

static bool chain_extend(Parser *parser)
{
    return parser_enter(parser) && parser_check_depth(parser, ++parser->stacked_operators);
}

static void chain_end(Parser *parser, Chain chain)
{
    parser->depth = chain.depth;
    if (parser->stacked_operators < chain.stacked_operators) {
        parser->stacked_operators = chain.stacked_operators;
    }
}

/* Multiplicative ::= Unary (('*' | '/') Unary)* */
static Expression *parse_multiplicative(Parser *parser)
{
    static const Builtin operators[] = {BUILTIN_MULTIPLY, BUILTIN_DIVIDE};
    Chain chain = chain_begin(parser);
    Expression *left = parse_unary(parser);
    Builtin builtin = BUILTIN_TOTAL;
    while (accept_operator(parser, operators, COUNT_OF(operators), &builtin) &&
           chain_extend(parser)) {
        left = expression_apply(parser->arena, builtin, left, parse_unary(parser));
    }
    chain_end(parser, chain);
    return left;
}

static bool at_signed_number(const Parser *parser)
{
    TokenKind kind = parser->token.kind;
    return (kind == TOKEN_INTEGER || kind == TOKEN_DECIMAL || kind == TOKEN_DOUBLE) &&
           (parser->token.text.data[0] == '+' || parser->token.text.data[0] == '-');
}

/* Additive ::= Multiplicative (('+' | '-') Multiplicative)*
 * In `?x-1` the lexer has taken the operator for a sign. */
static Expression *parse_additive(Parser *parser)
{
    static const Builtin operators[] = {BUILTIN_ADD, BUILTIN_SUBTRACT};
    Chain chain = chain_begin(parser);
    Expression *left = parse_multiplicative(parser);
    for (Builtin builtin = BUILTIN_TOTAL;;) {
        if (at_signed_number(parser)) {
            builtin = parser->token.text.data[0] == '+' ? BUILTIN_ADD : BUILTIN_SUBTRACT;
            parser->token.text = slice_drop(parser->token.text, 1);
        } else if (!accept_operator(parser, operators, COUNT_OF(operators), &builtin)) {
            break;
        }
        if (chain_extend(parser)) {
            left = expression_apply(parser->arena, builtin, left, parse_multiplicative(parser));
        }
    }
    chain_end(parser, chain);
    return left;
}

/* Relational ::= Additive (Comparison Additive | 'NOT'? 'IN' ExpressionList)? */
static Expression *parse_relational(Parser *parser)
{
    static const Builtin operators[] = {BUILTIN_EQUAL,         BUILTIN_NOT_EQUAL,
                                        BUILTIN_LESS,          BUILTIN_GREATER,
                                        BUILTIN_LESS_OR_EQUAL, BUILTIN_GREATER_OR_EQUAL};
    Expression *left = parse_additive(parser);
    Builtin builtin = BUILTIN_TOTAL;
    if (accept_operator(parser, operators, COUNT_OF(operators), &builtin)) {
        return expression_apply(parser->arena, builtin, left, parse_additive(parser));
    }
    if (!at(parser, "IN") && !at(parser, "NOT")) {
        return left;
    }
    builtin = accept(parser, "NOT") ? BUILTIN_NOT_IN : BUILTIN_IN;
    expect(parser, "IN");
    Expression *test = expression_apply(parser->arena, builtin, left, NULL);
    parse_expression_list(parser, test);
    return test;
}

static Expression *parse_operands(Parser *parser, Builtin builtin,
                                  Expression *(*parse_operand)(Parser *))
{
    Expression *first = parse_operand(parser);
    const char *symbol = builtin_info(builtin)->name.data;
    if (!at(parser, symbol)) {
        return first;
    }
    Expression *all = expression_apply(parser->arena, builtin, first, NULL);
    while (accept(parser, symbol)) {
        LIST_PUSH(parser->arena, &all->arguments, parse_operand(parser));
    }
    return all;
}

/* Conjunction ::= Relational ('&&' Relational)* */
static Expression *parse_conjunction(Parser *parser)
{
    return parse_operands(parser, BUILTIN_AND, parse_relational);
}

/* Expression ::= Conjunction ('||' Conjunction)* */
Expression *parse_expression(Parser *parser)
{
    Expression *expression = parser_enter(parser)
                                 ? parse_operands(parser, BUILTIN_OR, parse_conjunction)
                                 : expression_term(parser->arena, (Term){0});
    parser_leave(parser);
    return expression;
}

bool at_constraint(const Parser *parser)
{
    Builtin builtin = BUILTIN_TOTAL;
    return at(parser, "(") || at(parser, "NOT") || at(parser, "EXISTS") || at_iri(parser) ||
           at_builtin(parser, &builtin);
}

/* Constraint ::= '(' Expression ')' | BuiltInCall | Exists | FunctionCall */
Expression *parse_constraint(Parser *parser)
{
    if (!at_constraint(parser) || (at_iri(parser) && !parser_is_followed_by(parser, SLICE("(")))) {
        parser_expected(parser, "an expression in brackets or a function call");
    }
    return parse_primary(parser);
}
