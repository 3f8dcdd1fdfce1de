/* What the dictionary says of a new dataset and of a new version. */
#pragma once

#include "archive/write/dictionary_edit.h"

/* Adds a version's graphs and flags to `entry`. */
void register_graphs(DictionaryEdit *edit, const Version *version);

/* Adds all that lists the version, with its dataset if that is new, as the head of `branch`. */
void register_version(DictionaryEdit *edit, const Writer *writer, const Version *version,
                      Slice branch);
