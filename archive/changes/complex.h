/* Complex changes as they are kept in change sets, beside the simple ones that they consume. */
#pragma once

#include "archive/commit.h"

/* The CommitHook that detects and writes them. It takes no context. */
CommitHook complex_changes_hook;

/* Replaces those of one change set by what the dataset's definitions find now, and adds their
 * number to `count`. Finish with complex_changes_publish(). */
bool complex_changes_redetect(Writer *writer, const ChangeSet *change_set, uint64_t *count,
                              Error *error);

/* Makes readers forget the answers that they cached. */
bool complex_changes_publish(Writer *writer, Error *error);
