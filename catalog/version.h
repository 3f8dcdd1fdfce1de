/* Versions and change sets from the dictionary's triples. Private to catalog/. */
#pragma once

#include "catalog/entry.h"

/* Adds the versions that `entry` lacks, up to `count` in all, with their change sets. */
void entry_read_versions(Entry *entry, const Facts *facts, uint64_t count);

/* Folds triples into the entry's fingerprint, whatever their order. */
void entry_note(Entry *entry, Slice subject, const Properties *properties);

Property property_copy(Arena *arena, const Property *property);
