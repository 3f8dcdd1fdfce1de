/* RECORD and RECATT where only plain triples are stored. executor/ computes their IRIs, with the
 * same code that the reified layout is written by. */
#pragma once

#include "rewrite/match/atom.h"

/* Binds or tests the atom's record and attribute in each row of `subplan`. */
Subplan *match_record_names(const Context *context, const View *view, const Atom *atom,
                            Subplan *subplan);

/* Rows that narrow the atom's subject down, if a constant record or attribute gives it away. */
Subplan *match_record_subject(const Context *context, const View *view, const Atom *atom);
