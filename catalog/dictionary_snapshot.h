/* All that one dictionary held at one moment. Private to catalog/. */
#pragma once

#include "catalog/entry.h"

/* Start with {0}. It holds its entries, and is used by one thread at a time. */
typedef struct {
    Arena arena;
    LIST(Entry *) entries;
    Map by_iri;
} DictionarySnapshot;

/* Takes over the caller's hold. */
void dictionary_snapshot_add(DictionarySnapshot *snapshot, Entry *entry);

Entry *dictionary_snapshot_find(const DictionarySnapshot *snapshot, Slice iri);

/* Whether both hold the very same entries. */
bool dictionary_snapshot_equal(const DictionarySnapshot *a, const DictionarySnapshot *b);

/* Leaves it empty. */
void dictionary_snapshot_free(DictionarySnapshot *snapshot);
