#include "base/list.h"

void *list_grow(Arena *arena, const void *items, size_t count, size_t *capacity, size_t size)
{
    *capacity = count ? count * 2 : 4;
    void *grown = arena_allocate(arena, *capacity, size);
    return count ? memcpy(grown, items, count * size) : grown;
}

size_t slices_find(const Slices *slices, Slice slice)
{
    for (size_t i = 0; i < slices->count; i++) {
        if (slice_equal(slices->items[i], slice)) {
            return i;
        }
    }
    return SLICE_NOT_FOUND;
}

bool slices_contain(const Slices *slices, Slice slice)
{
    return slices_find(slices, slice) != SLICE_NOT_FOUND;
}

void slices_add(Arena *arena, Slices *slices, Slice slice)
{
    if (!slices_contain(slices, slice)) {
        LIST_PUSH(arena, slices, slice);
    }
}

void slices_add_all(Arena *arena, Slices *slices, const Slices *others)
{
    for (size_t i = 0; i < others->count; i++) {
        slices_add(arena, slices, others->items[i]);
    }
}

Slices slices_union(Arena *arena, const Slices *a, const Slices *b)
{
    Slices both = {0};
    LIST_APPEND(arena, &both, a);
    slices_add_all(arena, &both, b);
    return both;
}

static Slices select_by_membership(Arena *arena, const Slices *a, const Slices *b, bool is_member)
{
    Slices selected = {0};
    for (size_t i = 0; i < a->count; i++) {
        if (slices_contain(b, a->items[i]) == is_member) {
            LIST_PUSH(arena, &selected, a->items[i]);
        }
    }
    return selected;
}

Slices slices_intersection(Arena *arena, const Slices *a, const Slices *b)
{
    return select_by_membership(arena, a, b, true);
}

Slices slices_difference(Arena *arena, const Slices *a, const Slices *b)
{
    return select_by_membership(arena, a, b, false);
}

bool slices_contain_all(const Slices *slices, const Slices *others)
{
    for (size_t i = 0; i < others->count; i++) {
        if (!slices_contain(slices, others->items[i])) {
            return false;
        }
    }
    return true;
}

bool slices_contain_any(const Slices *slices, const Slices *others)
{
    for (size_t i = 0; i < others->count; i++) {
        if (slices_contain(slices, others->items[i])) {
            return true;
        }
    }
    return false;
}
