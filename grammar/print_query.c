/* Queries and their clauses. */
#include "grammar/printer.h"

#include <inttypes.h>

static void put_clause(Printer *printer, const char *keyword)
{
    put_line_break(printer);
    put(printer, keyword);
}

static void put_assignments(Printer *printer, const Assignments *assignments)
{
    for (size_t i = 0; i < assignments->count; i++) {
        const Assignment *item = &assignments->items[i];
        put(printer, item->expression ? " (" : " ");
        if (item->expression) {
            put_expression(printer, item->expression);
            put(printer, item->variable.length ? " AS " : "");
        }
        if (item->variable.length) {
            put_variable(printer, item->variable);
        }
        put(printer, item->expression ? ")" : "");
    }
}

void put_triple(Printer *printer, const Triple *triple)
{
    put_term(printer, &triple->subject);
    put(printer, " ");
    put_predicate(printer, &triple->predicate);
    put(printer, " ");
    put_term(printer, &triple->object);
    put(printer, " .");
}

static void put_form(Printer *printer, const Query *query)
{
    static const char *const forms[] = {[QUERY_SELECT] = "SELECT",
                                        [QUERY_CONSTRUCT] = "CONSTRUCT {",
                                        [QUERY_ASK] = "ASK",
                                        [QUERY_DESCRIBE] = "DESCRIBE"};
    static const char *const duplicates[] = {[DUPLICATES_KEPT] = "",
                                             [DUPLICATES_DISTINCT] = " DISTINCT",
                                             [DUPLICATES_REDUCED] = " REDUCED"};
    put(printer, forms[query->form]);
    put(printer, duplicates[query->duplicates]);
    put(printer, query->is_star ? " *" : "");
    put_assignments(printer, &query->projection);
    for (size_t i = 0; i < query->described.count; i++) {
        put(printer, " ");
        put_term(printer, &query->described.items[i]);
    }
    for (size_t i = 0; i < query->template.count; i++) {
        put_clause(printer, "  ");
        put_triple(printer, &query->template.items[i]);
    }
    if (query->form == QUERY_CONSTRUCT) {
        put_clause(printer, "}");
    }
}

static void put_order(Printer *printer, const OrderConditions *order)
{
    for (size_t i = 0; i < order->count; i++) {
        const OrderCondition *condition = &order->items[i];
        bool is_plain =
            !condition->is_descending && condition->expression->term.kind == TERM_VARIABLE;
        put(printer, is_plain ? " " : condition->is_descending ? " DESC(" : " ASC(");
        put_expression(printer, condition->expression);
        put(printer, is_plain ? "" : ")");
    }
}

static void put_modifiers(Printer *printer, const Query *query)
{
    if (query->group_by.count) {
        put_clause(printer, "GROUP BY");
        put_assignments(printer, &query->group_by);
    }
    if (query->having.count) {
        put_clause(printer, "HAVING");
    }
    for (size_t i = 0; i < query->having.count; i++) {
        put(printer, " ");
        put_constraint(printer, query->having.items[i]);
    }
    if (query->order_by.count) {
        put_clause(printer, "ORDER BY");
        put_order(printer, &query->order_by);
    }
    if (query->limit != NO_LIMIT) {
        put_clause(printer, "LIMIT ");
        buffer_format(printer->out, "%" PRIu64, query->limit);
    }
    if (query->offset) {
        put_clause(printer, "OFFSET ");
        buffer_format(printer->out, "%" PRIu64, query->offset);
    }
    if (query->values) {
        put_line_break(printer);
        put_values(printer, query->values);
    }
}

void put_query(Printer *printer, const Query *query)
{
    put_form(printer, query);
    for (size_t i = 0; i < query->from.count; i++) {
        put_clause(printer, "FROM ");
        put_source(printer, &query->from.items[i]);
    }
    put_clause(printer, "WHERE ");
    size_t where_offset = printer->out->length + 1;
    put_group(printer, query->where);
    put_modifiers(printer, query);
    printer->where_offset = where_offset;
}

static void write_prologue(Buffer *out, const Query *query, uint64_t used_prefixes)
{
    if (query->base.length) {
        buffer_append_text(out, "BASE ");
        iri_write(out, query->base);
        buffer_append_char(out, '\n');
    }
    for (size_t i = 0; used_prefixes; i++, used_prefixes >>= 1) {
        if (used_prefixes & 1) {
            buffer_append_text(out, "PREFIX ");
            buffer_append(out, query->prefixes.items[i].name);
            buffer_append_text(out, ": ");
            iri_write(out, query->prefixes.items[i].iri);
            buffer_append_char(out, '\n');
        }
    }
    if (query->is_diachron) {
        buffer_append_text(out, query->without_schema ? "DIACHRON NO_SCHEMA\n" : "DIACHRON\n");
    }
}

size_t print_query_marking_where(Buffer *out, const Query *query)
{
    /* The prologue declares only the prefixes that the body turns out to use. */
    Buffer body = buffer_new(out->maximum);
    Printer printer = {.out = &body, .prefixes = query->prefixes};
    put_query(&printer, query);
    write_prologue(out, query, printer.used_prefixes);
    size_t where_offset = out->length + printer.where_offset;
    buffer_append(out, buffer_slice(&body));
    out->overflowed |= body.overflowed;
    buffer_free(&body);
    return where_offset;
}

void print_query(Buffer *out, const Query *query)
{
    print_query_marking_where(out, query);
}
