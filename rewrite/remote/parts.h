/* The ways in which a request can name the parts of a version. */
#pragma once

#include "rewrite/remote/remote_query.h"
#include "rewrite/remote/scan.h"

/* Turns each PartsScan in the query into plain SPARQL, and gives the query the FROM clauses that
 * this takes. The scans are shared with other requests: give them to parts_restore() once it is
 * printed. */
PartsScans parts_spell_out(Planner *planner, const Requirements *requirements, Query *query);
void parts_restore(const PartsScans *scans);
