/* Notices when an edit of a table makes a version that cannot be exported as one. */
#pragma once

#include "archive/write/content.h"

/* Adds a key for each column of a version, as graph_fetch() takes them. None if it is no table. */
bool table_find_columns(const History *history, const Version *version, Triples *columns,
                        Error *error);

/* Looks at a delta on top of `head`, which may be NULL. If that is a table, it warns of a result
 * that is none: a user may change a table in several steps, annotate it, or make it into a graph.
 * For a merge, it is ERROR_CONFLICT to give a cell two values or a blank node, or to leave a cell
 * without its column. The cost follows the delta, unless it removes or moves a column. */
bool table_check_delta(Writer *writer, const Version *head, const Content *delta, bool is_merge,
                       Error *error);

/* Warns if a whole version that has columns is no table. Files are committed as they are. */
bool table_check_whole(TripleSet *whole, Error *error);
