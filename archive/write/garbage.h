/* Graphs that are no longer registered, but that a cached catalog or a running query may still use.
 * They are removed once the setting `grace_time` has passed. */
#pragma once

#include "archive/write/dictionary_edit.h"

/* Makes `entry` also retire these graphs. `links`, which may be NULL, are triples of the dictionary
 * that stay for as long. */
bool garbage_add(WriteBatch *batch, DictionaryEdit *edit, const Slices *graphs,
                 const Triples *links, Error *error);

/* Removes what is due, or all if `is_forced`. `*next_due` is when the last of the rest will be, or
 * 0 if nothing is left. The first sweep after a graph is retired starts its time. */
bool garbage_collect(WriteBatch *batch, bool is_forced, Instant *next_due, Error *error);

/* Sleeps until `due`, showing progress. */
bool garbage_wait(Task *task, const WriterOptions *options, Instant due, Error *error);
