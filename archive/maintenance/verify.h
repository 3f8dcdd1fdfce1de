/* Checking that a store still holds what was archived. Nothing is written. */
#pragma once

#include "catalog/runtime.h"

/* Checks the version's triples against its digest, and against those all that queries read: its
 * parts or records, its materialized graph, its change set and its entry in the dictionary. Adds a
 * sentence to `faults` for each thing that is wrong; fails only if it could not look.
 *
 * With named graphs it checks the states that the version made, and leaves the others to the
 * versions that made those, unless this one `is_alone`. */
bool verify_version(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    bool is_alone, Arena *arena, Slices *faults, Error *error);
