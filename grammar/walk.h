/* The one walker over syntax trees. */
#pragma once

#include "grammar/tree.h"

/* Each callback may be NULL. A node is visited before what it holds, and that only if the callback
 * returns true. Callbacks may change the node in place. */
typedef struct {
    bool (*query)(void *context, Query *query);
    bool (*pattern)(void *context, Pattern *pattern);
    bool (*expression)(void *context, Expression *expression);
    void (*term)(void *context, Term *term); /* Of patterns, templates, VALUES and expressions. */
    void (*variable)(void *context, Slice *name); /* Every variable, wherever it stands. */
    void *context;
} Walker;

/* Each takes NULL for the node. */
void walk_query(const Walker *walker, Query *query);
void walk_pattern(const Walker *walker, Pattern *pattern);
void walk_expression(const Walker *walker, Expression *expression);
