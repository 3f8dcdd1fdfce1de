#include "catalog/dictionary_snapshot.h"

void shelf_add(Shelf *shelf, Entry *entry)
{
    LIST_PUSH(&shelf->arena, &shelf->entries, entry);
    map_put(&shelf->arena, &shelf->by_iri, entry->dataset.iri, entry);
}

Entry *shelf_find(const Shelf *shelf, Slice iri)
{
    return map_get(&shelf->by_iri, iri);
}

bool shelf_equal(const Shelf *a, const Shelf *b)
{
    for (size_t i = 0; i < a->entries.count; i++) {
        TRY(shelf_find(b, a->entries.items[i]->dataset.iri) == a->entries.items[i]);
    }
    return a->entries.count == b->entries.count;
}

void shelf_free(Shelf *shelf)
{
    for (size_t i = 0; i < shelf->entries.count; i++) {
        entry_release(shelf->entries.items[i]);
    }
    arena_free(&shelf->arena);
    *shelf = (Shelf){0};
}
