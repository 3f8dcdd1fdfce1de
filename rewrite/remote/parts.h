/* The ways in which a request can name the parts of a version. */
#pragma once

#include "rewrite/remote/remote_query.h"

typedef LIST(Reading *) Readings;

/* Turns each Reading in the query into plain SPARQL, and gives the query the FROM clauses that this
 * takes. The readings are shared with other requests: give them to parts_restore() once it is
 * printed. */
Readings parts_spell_out(Planner *planner, const Needs *needs, Query *query);
void parts_restore(const Readings *readings);

/* Adds to `group` the matches of one triple pattern in any of `parts`. */
void parts_add_triple(Planner *planner, Pattern *group, TriplePattern *triple, const Slices *parts,
                      PartsForm form);
