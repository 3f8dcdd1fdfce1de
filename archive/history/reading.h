/* What every look at a dataset's history starts from. */
#pragma once

#include "catalog/runtime.h"

typedef struct {
    Arena *arena; /* Holds the results, which may also point into the catalog. */
    Runtime *runtime;
    Task *task;
    const Catalog *catalog;
    const Dataset *dataset;
} Reading;

/* Fails with ERROR_LIMIT, naming `what`, once the arena has outgrown limits.merge_memory. */
bool reading_check_memory(const Reading *reading, const char *what, Error *error);

/* Copies the triples of `rows` to the end of `triples`, and closes the rows. NULL rows fail,
 * leaving the error that came with them. */
bool reading_collect(const Reading *reading, Rows *rows, Triples *triples, Error *error);
