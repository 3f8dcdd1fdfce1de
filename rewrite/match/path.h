/* Property paths. All but repetition is spelled out as joins and unions, which every view can
 * answer and which no store gets wrong. */
#pragma once

#include "rewrite/match/atom.h"

/* Adds simple atoms for what it can spell out, and operands for the rest. */
void match_path(const Context *context, const View *view, const Atom *atom, Atoms *atoms,
                Subplans *operands);

/* The matches of `closure`, whose steps are the values of `from` and `to` in `steps`. */
Subplan *match_closure(const Context *context, const View *view, Closure closure, Subplan *steps,
                       Slice from, Slice to);
