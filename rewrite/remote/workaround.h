/* Workarounds for the faults that store/profiles/dialect.h names, as far as they concern
 * expressions. */
#pragma once

#include "rewrite/remote/remote_query.h"

/* For `mishandles_expressions`: a variable, a COUNT, or the whole condition of a FILTER, in a form
 * that the store is known to get right; or NULL. */
Expression *workaround_trusted_expression(Planner *planner, const Requirements *requirements,
                                          Expression *expression);

/* Hides || or IN from the store's optimiser, unless no row can pass two of its tests. */
Expression *workaround_hide_disjunction(Arena *arena, Expression *disjunction);

/* Hides a filter's test of equality from an optimiser that would put one side for the other, unless
 * it reads only `replaceable` variables, for which that is right. */
Expression *workaround_hide_equality(Planner *planner, const Requirements *requirements,
                                     Expression *condition, const Slices *replaceable);

/* Whether, under a variable GRAPH, an object that may be a literal is also a subject or predicate.
 */
bool workaround_has_chain(Arena *arena, Pattern *group);

/* For a store that cuts doubles short: also projects all the digits of each variable that may hold
 * one, and notes those columns in `digits`. */
void workaround_ask_for_digits(Planner *planner, Query *query, const Slices *variables,
                               DigitColumns *digits);
