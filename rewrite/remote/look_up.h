/* Joins for a store that pays for each part of a version in each look-up.
 *
 * Only the triples that a join starts from are asked of each part. Every other is looked up once in
 * all graphs, and a filter keeps the matches in the parts. That is faster as long as few other
 * graphs hold the same triples, and the store does look up each one: were it to scan instead, it
 * would read all its graphs. */
#pragma once

#include "rewrite/remote/remote_query.h"

/* Gives the query a WHERE clause in that form, if it is sure to pay and would take in all
 * `scan_count` scans. Those are left as they are. */
bool look_ups_spell_out(Planner *planner, const Requirements *requirements, Query *query,
                        size_t scan_count);
