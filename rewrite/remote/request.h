/* Fragments to the text that a store is sent. */
#pragma once

#include "rewrite/remote/remote_query.h"

Request *request_select(Planner *planner, const Subplan *subplan);

/* For a SELECT that does no more than project and limit: whether it has any row, as an ASK. */
Request *request_ask(Planner *planner, const Subplan *subplan);

/* The request for a SERVICE pattern, whose body goes out as it was written. */
Request *request_service(Planner *planner, const Pattern *service);

/* Something to project where there is no variable, as SELECT needs one. */
Assignment request_placeholder(Planner *planner);

/* GRAPH name { triples }. */
Pattern *request_graph(Arena *arena, Term name, TriplePattern *triples, size_t count);

/* Adds a FROM or FROM NAMED clause for each graph. */
void request_add_from(Arena *arena, Query *query, FromKind kind, const Slices *graphs);

/* variable IN (graphs). */
Expression *request_among(Arena *arena, Slice variable, const Slices *graphs);
