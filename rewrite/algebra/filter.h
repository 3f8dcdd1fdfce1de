/* FILTER and BIND: operators that evaluate an expression for each row. */
#pragma once

#include "rewrite/subplan.h"

Subplan *subplan_filter(const Context *context, Subplan *subplan, Expression *condition);
Subplan *subplan_extend(const Context *context, Subplan *subplan, Slice variable,
                        Expression *value);

/* Applies, and removes from `filters`, those that need nothing but this subplan's own variables. */
Subplan *subplan_filter_early(const Context *context, Subplan *subplan, Expressions *filters);

/* The expression for `node` to evaluate, with each EXISTS moved into the node's tests. */
Expression *node_expression(const Context *context, PlanNode *node, Expression *expression);
