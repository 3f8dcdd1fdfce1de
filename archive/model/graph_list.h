/* The graphs that the dictionary names for a dataset, and that we wrote. */
#pragma once

#include "catalog/dataset.h"

/* An entry is empty where a version or a change set has no such graph. */
Slices dataset_list_graphs(Arena *arena, const Dataset *dataset);

/* Only those that hold the triples of a plain version or of a state. */
void version_list_graphs(Arena *arena, const Dataset *dataset, const Version *version,
                         Slices *graphs);
