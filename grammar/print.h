/* Syntax tree to text. Parsing the text gives the same tree again. */
#pragma once

#include "grammar/tree.h"

void print_query(Buffer *out, const Query *query);
void print_update(Buffer *out, const Update *update);
void print_expression(Buffer *out, const Expression *expression);
void print_values(Buffer *out, const InlineData *values);

/* As print_query(), and returns the offset in `out` just inside the WHERE clause's brace. */
size_t print_query_marking_where(Buffer *out, const Query *query);
