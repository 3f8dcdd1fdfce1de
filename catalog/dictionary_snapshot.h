/* All that one dictionary held at one moment. Private to catalog/. */
#pragma once

#include "catalog/entry.h"

/* Start with {0}. It holds its entries, and is used by one thread at a time. */
typedef struct {
    Arena arena;
    LIST(Entry *) entries;
    Map by_iri;
} Shelf;

/* Takes over the caller's hold. */
void shelf_add(Shelf *shelf, Entry *entry);

Entry *shelf_find(const Shelf *shelf, Slice iri);

/* Whether both hold the very same entries. */
bool shelf_equal(const Shelf *a, const Shelf *b);

/* Leaves it empty. */
void shelf_free(Shelf *shelf);
