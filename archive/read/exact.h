/* Versions and their differences exactly as they were committed, in any layout and on any store.
 *
 * Terms are as users gave them: literals in their own spelling, and blank nodes as TERM_BLANK with
 * their stable labels. Rows are SHAPE_GRAPH, without duplicates, in one fixed order that keeps each
 * subject, and each of its predicates, together. They are gathered (on disk, if need be) before the
 * call returns, so they outlive the catalog and hold no connection.
 *
 * A version with named graphs gives quads, in four columns. Each function also takes the state of
 * one graph (catalog/graph_state.h) in place of a version, and then gives its triples. */
#pragma once

#include "archive/model/difference.h"
#include "catalog/runtime.h"
#include "rdf/rows.h"

/* All of a version. Fails, before any row, unless it matches the version's digest. */
Rows *exact_triples(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    Error *error);

/* Its triples about some subjects. A key's predicate may be TERM_NONE for any; its object is not
 * looked at; its graph is TERM_NONE for the default graph, a name, or ANY_GRAPH. Keys are compared
 * as they are stored, so <a%20b>, as a query shows it, also finds <a b>. Many keys share a request.
 */
Rows *exact_triples_about(Runtime *runtime, Task *task, const Dataset *dataset,
                          const Version *version, const Triples *keys, Error *error);

/* Compares any two versions of a dataset; NULL stands for an empty one. The cost follows the
 * changes between the two where those are fewer than their triples. */
Difference *difference_open(Runtime *runtime, Task *task, const Dataset *dataset,
                            const Version *from, const Version *to, Error *error);
