/* What the dictionary says of a new dataset and of a new version. */
#pragma once

#include "archive/write/dictionary_edit.h"

/* Of the writer's dataset, even before it is made. */
Layout writer_layout(const Writer *writer);
Slice writer_generation(const Writer *writer);
bool writer_has_typed_changes(const Writer *writer);

/* Adds a version's graphs and flags to `entry`. */
void register_graphs(DictionaryEdit *entry, const Version *version);

/* Makes the version visible, with its dataset if that is new, as the head of `branch`. */
bool register_version(Writer *writer, Arena *arena, const Version *version, Slice branch,
                      Error *error);
