/* The order of releases, from their names. */
#pragma once

#include "archive/commit/import.h"

/* Sorts by label in natural order: 1.9 before 1.10, 7.0 before 7.01, and 2.0-rc1 before 2.0. Fails
 * if the labels can as well be read as another order; docs/files.md lists the cases. */
bool import_order_sort(Arena *arena, ImportFiles *files, Error *error);
