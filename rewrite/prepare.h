/* The passes that bring a tree into the form that the planner expects. */
#pragma once

#include "rewrite/planner.h"

/* Spells out each `*`, turns the blank nodes of patterns into hidden variables, keeps an EXISTS
 * from reaching into its subqueries, and counts the uses of each variable. */
void prepare_query(Planner *planner, Query *query);

/* How often the query uses the variable; SIZE_MAX for one that the planner made later. */
size_t prepare_occurrences(const Planner *planner, Slice variable);

/* Counts one more use, in a pattern that the planner makes. */
void prepare_add_occurrence(Planner *planner, Slice variable);

/* The user's variables that `pattern` can bind. */
Slices prepare_visible_variables(Planner *planner, const Pattern *pattern);
