/* The printer's state, and the functions that its files share. Private to grammar/. */
#pragma once

#include "grammar/print.h"

/* More prefixes than this are not used to shorten names. */
#define MOST_PRINTED_PREFIXES 64

typedef struct {
    Buffer *out;
    size_t depth;
    Prefixes prefixes;
    uint64_t used_prefixes; /* A bit for each. */
    size_t where_offset;
} Printer;

static inline void put(Printer *printer, const char *text)
{
    buffer_append_text(printer->out, text);
}

/* print_term.c */

void put_line_break(Printer *printer);
void put_iri(Printer *printer, Slice iri);
void put_variable(Printer *printer, Slice name);
void put_term(Printer *printer, const Term *term);
void put_predicate(Printer *printer, const Term *predicate);
void put_path(Printer *printer, const Path *path);

/* print_expression.c */

void put_expression(Printer *printer, const Expression *expression);

/* In brackets unless it is an EXISTS, as FILTER, HAVING and ORDER BY need. */
void put_constraint(Printer *printer, const Expression *expression);

/* print_pattern.c */

void put_group(Printer *printer, const Pattern *group);
void put_values(Printer *printer, const InlineData *values);
void put_source(Printer *printer, const From *from);

/* print_query.c */

void put_query(Printer *printer, const Query *query);
void put_triple(Printer *printer, const Triple *triple);
