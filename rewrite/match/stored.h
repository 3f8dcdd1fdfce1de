/* Triple patterns as SPARQL over the graphs that hold a view. */
#pragma once

#include "rewrite/match/atom.h"

/* Adds the operands of a join. */
void match_stored(const Context *context, const View *view, const Atoms *atoms, Subplans *operands);
bool view_is_stored(const View *view);

/* Whether the store can follow a path that repeats, by itself. */
bool view_follows_paths(const Planner *planner, const View *view);
