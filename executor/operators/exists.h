/* EXISTS, decided for many outer rows without a request for each.
 *
 * For most of a test's plan, substituting the outer row's terms is the same as keeping the rows
 * that agree with it. Each largest such subplan is fetched once and looked up by hash. Only what
 * lies above those subplans, such as a FILTER that reads an outer variable, is run for each row. */
#pragma once

#include "executor/operators/operator.h"

/* The EXISTS tests of one operator. Start with {0}. */
typedef struct {
    LIST(Exists *) each;
    const Term *row;
    bool is_borrowed; /* An enclosing EXISTS owns them. */
} OperatorTests;

/* For rows with these `variables`, all of which will agree with `bindings`. */
void tests_open(OperatorTests *tests, Operator *owner, const Slices *variables, Bindings bindings);

/* As operator_evaluation(), for an expression that may name the tests. */
Evaluation tests_evaluation(OperatorTests *tests, Operator *owner, const Term *row);

void tests_close(OperatorTests *tests);

/* For operators within a test */

/* Whether the node is one of those subplans. */
bool exists_can_look_up(Exists *exists, const PlanNode *node);

/* The outer row, and whether a row with these variables is compatible with it. */
const Substitution *exists_bindings(const Exists *exists);
bool exists_agrees(Exists *exists, const Slices *variables, const Term *row);
