/* Datasets that a file describes, for a store that cannot be written to. Private to catalog/.
 *
 *     {"datasets": {"zoo": [{"graph": IRI, "label": "2023", "date": "2023-03-01"}, ...]}} */
#pragma once

#include "catalog/dictionary_snapshot.h"
#include "config/config.h"

/* Adds the datasets of the backend's "adopted" file, if it has one. Fails with ERROR_USAGE. */
bool described_read(const Config *config, size_t backend, DictionarySnapshot *snapshot,
                    Error *error);
