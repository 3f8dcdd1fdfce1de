/* The clauses that requests are made of. */
#pragma once

#include "rewrite/planner.h"

/* Something to project where there is no variable, as SELECT needs one. */
Assignment clause_placeholder(Planner *planner);

/* GRAPH name { triples }. */
Pattern *clause_graph(Arena *arena, Term name, TriplePattern *triples, size_t count);

/* Adds a FROM or FROM NAMED clause for each graph. */
void clause_add_from(Arena *arena, Query *query, FromKind kind, const Slices *graphs);

/* variable IN (graphs). */
Expression *clause_among(Arena *arena, Slice variable, const Slices *graphs);

/* FILTER(condition). */
Pattern *clause_filter(Arena *arena, Expression *condition);
