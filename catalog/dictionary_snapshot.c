#include "catalog/dictionary_snapshot.h"

void dictionary_snapshot_add(DictionarySnapshot *snapshot, Entry *entry)
{
    LIST_PUSH(&snapshot->arena, &snapshot->entries, entry);
    map_put(&snapshot->arena, &snapshot->by_iri, entry->dataset.iri, entry);
}

Entry *dictionary_snapshot_find(const DictionarySnapshot *snapshot, Slice iri)
{
    return map_get(&snapshot->by_iri, iri);
}

bool dictionary_snapshot_equal(const DictionarySnapshot *a, const DictionarySnapshot *b)
{
    for (size_t i = 0; i < a->entries.count; i++) {
        TRY(dictionary_snapshot_find(b, a->entries.items[i]->dataset.iri) == a->entries.items[i]);
    }
    return a->entries.count == b->entries.count;
}

void dictionary_snapshot_free(DictionarySnapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->entries.count; i++) {
        entry_release(snapshot->entries.items[i]);
    }
    arena_free(&snapshot->arena);
    *snapshot = (DictionarySnapshot){0};
}
