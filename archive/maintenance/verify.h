/* Checking that a store still holds what was archived. Nothing is written. */
#pragma once

#include "catalog/runtime.h"

/* Checks the version's triples against its digest, and against those all that queries read: its
 * parts or records, its materialized graph, its change set and its entry in the dictionary. Adds a
 * sentence to `faults` for each thing that is wrong; fails only if it could not look. */
bool verify_version(Runtime *runtime, Task *task, const Dataset *dataset, const Version *version,
                    Arena *arena, Slices *faults, Error *error);
