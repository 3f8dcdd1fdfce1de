/* The labels of blank nodes, which say where a node came from so that two sources never share one.
 *
 * An archived node's label is letters and digits. Every other starts with a scope and "_". */
#pragma once

#include "rdf/term.h"

/* A store's own node, whose label is the same in all of that store's replies. */
Slice blank_scope_of_store(Arena *arena, size_t backend);

/* A store's own node, whose label holds only within one reply. Replies count from 1. */
Slice blank_scope_of_reply(Arena *arena, size_t backend, uint32_t reply);

/* Nodes that differ from all others, in this query and any other. */
Slice blank_scope_unique(Arena *arena);

Term blank_in_scope(Arena *arena, Slice scope, Slice label);

/* The node that a query makes for `label` in one solution. */
Term blank_of_solution(Arena *arena, Slice scope, uint64_t solution, Slice label);

bool blank_is_archived(const Term *term);

/* Whether the term is a blank node of blank_scope_of_reply(). It may be the same node as any of
 * another reply from its store: nobody can tell. */
bool blank_is_reply_scoped(const Term *term, uint32_t *backend, uint32_t *reply);

/* Sets the error for an answer that depends on that, and is false. */
bool blank_fail_comparison(Error *error);
