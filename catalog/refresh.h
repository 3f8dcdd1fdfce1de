/* Bringing a copy of a dictionary up to date, while others may be writing to it. Private to
 * catalog/. */
#pragma once

#include "catalog/dictionary_snapshot.h"
#include "catalog/fetch.h"

/* Fills the empty `fresh` with the dictionary as it was at some moment during the call. Entries of
 * `known` that still hold are shared, and cost no request beyond the one for the stamps. */
bool dictionary_refresh(const Dictionary *dictionary, Task *task, const DictionarySnapshot *known,
                        DictionarySnapshot *fresh, Error *error);
