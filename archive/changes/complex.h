/* Complex changes as they are kept in change sets, beside the simple ones that they consume. */
#pragma once

#include "archive/read/exact.h"
#include "archive/write/graph_edit.h"

/* Detects those of a version whose triples are in the store, but which need not be registered, and
 * gives their triples to the editor of its change set. `difference` is from its parent. */
bool complex_changes_write(GraphEditor *editor, const Version *version,
                           const Difference *difference, Error *error);

/* Replaces those of one change set by what the dataset's definitions find now, and adds their
 * number to `count`. Finish with complex_changes_publish(). */
bool complex_changes_redetect(Writer *writer, const ChangeSet *change_set, uint64_t *count,
                              Error *error);

/* Makes readers forget the answers that they cached. */
bool complex_changes_publish(Writer *writer, Error *error);
