#include "executor/tables/columns.h"

#include "base/map.h"

enum {
    LONGEST_SCAN = 16,
};

ColumnMap columns_find(Arena *arena, const Slices *wanted, const Slices *available)
{
    ColumnMap columns = {ARENA_ARRAY(arena, size_t, wanted->count + 1), wanted->count};
    Arena scratch = {0};
    Map places = {0};
    for (size_t i = 0; available->count > LONGEST_SCAN && i < available->count; i++) {
        map_put(&scratch, &places, available->items[i], &available->items[i]);
    }
    for (size_t i = 0; i < wanted->count; i++) {
        const Slice *place = map_get(&places, wanted->items[i]);
        columns.sources[i] = place          ? (size_t)(place - available->items)
                             : places.count ? SLICE_NOT_FOUND
                                            : slices_find(available, wanted->items[i]);
    }
    arena_free(&scratch);
    return columns;
}
