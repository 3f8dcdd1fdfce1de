/* A plan, shown to people and to programs. Neither form holds credentials. */
#pragma once

#include "executor/query.h"

/* Runs the query to its end and drops the rows, so that the two functions below add rows and time
 * to each node. The query must have been prepared with `is_analyzed`. */
bool explain_analyze(PreparedQuery *query, Error *error);

/* The tree as comment lines, with each request's SPARQL as it is sent. A plan of one request is
 * thus a query that its store runs as printed. */
void explain_write_text(Buffer *out, const PreparedQuery *query);

/* {"form": "solutions" | "boolean" | "graph", "pass_through": bool, "requests": count,
 *  "plan": NODE}. A NODE has "id", "operator", "variables" and "inputs", and where they apply
 * "detail", "backend", "sparql", "exists" (on the last inputs: the variable that stands for this
 * EXISTS in the parent), and once analyzed "rows", "milliseconds" and "sent". A node that was shown
 * before is just {"operator": "reuse", "id": ...}. */
void explain_write_json(Buffer *out, const PreparedQuery *query);
