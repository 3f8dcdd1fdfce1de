/* UNDER: a triple pattern becomes the union of every way in which a match can follow.
 *
 * The ontology is known while planning, so each way is a stored triple pattern and a table that
 * leads from what is stored to what follows. Only transitive properties need a closure. */
#pragma once

#include "rewrite/match/atom.h"

/* No variable may occur twice in the triple. */
Subplan *match_inferred(const Context *context, const View *view, const Triple *triple);
