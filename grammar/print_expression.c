/* Expressions. Every operator inside another is bracketed, so no store's precedence matters. */
#include "grammar/printer.h"

static bool is_not_exists(const Expression *expression)
{
    return expression->kind == EXPRESSION_BUILTIN && expression->builtin == BUILTIN_NOT &&
           expression->arguments.items[0]->kind == EXPRESSION_EXISTS;
}

static bool is_operator(const Expression *expression)
{
    return expression->kind == EXPRESSION_BUILTIN &&
           builtin_info(expression->builtin)->notation != NOTATION_FUNCTION;
}

static void put_bracketed(Printer *printer, const Expression *expression, bool is_bracketed)
{
    put(printer, is_bracketed ? "(" : "");
    put_expression(printer, expression);
    put(printer, is_bracketed ? ")" : "");
}

static void put_arguments(Printer *printer, const Expression *call, size_t first)
{
    put(printer, call->is_distinct ? "(DISTINCT " : "(");
    for (size_t i = first; i < call->arguments.count; i++) {
        put(printer, i > first ? ", " : "");
        put_expression(printer, call->arguments.items[i]);
    }
    if (call->kind == EXPRESSION_AGGREGATE && call->arguments.count == 0) {
        put(printer, "*");
    }
    if (call->kind == EXPRESSION_AGGREGATE && call->term.kind == TERM_LITERAL) {
        put(printer, "; SEPARATOR = ");
        put_term(printer, &call->term);
    }
    put(printer, ")");
}

static void put_infix(Printer *printer, const Expression *expression, Slice name)
{
    bool has_list = expression->builtin == BUILTIN_IN || expression->builtin == BUILTIN_NOT_IN;
    size_t count = has_list ? 1 : expression->arguments.count;
    for (size_t i = 0; i < count; i++) {
        const Expression *operand = expression->arguments.items[i];
        put_bracketed(printer, operand, is_operator(operand));
        if (has_list || i + 1 < count) {
            put(printer, " ");
            buffer_append(printer->out, name);
            put(printer, " ");
        }
    }
    if (has_list) {
        put_arguments(printer, expression, 1);
    }
}

static void put_builtin(Printer *printer, const Expression *expression)
{
    const BuiltinInfo *info = builtin_info(expression->builtin);
    if (is_not_exists(expression)) {
        put(printer, "NOT ");
        put_expression(printer, expression->arguments.items[0]);
    } else if (info->notation == NOTATION_INFIX) {
        put_infix(printer, expression, info->name);
    } else if (info->notation == NOTATION_PREFIX) {
        /* Without brackets, the operator in -(1) would be read as a sign. */
        const Expression *operand = expression->arguments.items[0];
        buffer_append(printer->out, info->name);
        put_bracketed(printer, operand, is_operator(operand) || operand->term.kind == TERM_LITERAL);
    } else {
        buffer_append(printer->out, info->name);
        put_arguments(printer, expression, 0);
    }
}

void put_expression(Printer *printer, const Expression *expression)
{
    switch (expression->kind) {
    case EXPRESSION_TERM:
        put_term(printer, &expression->term);
        break;
    case EXPRESSION_BUILTIN:
    case EXPRESSION_AGGREGATE:
        put_builtin(printer, expression);
        break;
    case EXPRESSION_CALL:
        put_term(printer, &expression->term);
        put_arguments(printer, expression, 0);
        break;
    case EXPRESSION_EXISTS:
        put(printer, "EXISTS ");
        put_group(printer, expression->pattern);
        break;
    }
}

void put_constraint(Printer *printer, const Expression *expression)
{
    put_bracketed(printer, expression,
                  expression->kind != EXPRESSION_EXISTS && !is_not_exists(expression));
}

void print_expression(Buffer *out, const Expression *expression)
{
    put_expression(&(Printer){.out = out}, expression);
}
