/* Basic graph patterns on each kind of view. */
#pragma once

#include "rewrite/match/atom.h"

/* The context's own view plays no part; `filters` is as for subplan_join_all(). */
Subplan *match_atoms(const Context *context, const View *view, const Atoms *atoms,
                     Expressions *filters);

/* What `Planner.match_atom` is set to. */
Subplan *match_one(const Context *context, const View *view, const Atom *atom);

/* A row for each value of the keys and of `variables` for which the view has a triple. */
Subplan *match_any_triple(const Context *context, const View *view, const Slices *variables);
