#include "base/set.h"

enum {
    LARGEST_UNINDEXED = 12
};

bool set_contains(const Set *set, Slice member)
{
    return set->index.count ? map_contains(&set->index, member)
                            : slices_contain(&set->members, member);
}

bool set_add(Arena *arena, Set *set, Slice member)
{
    if (set_contains(set, member)) {
        return false;
    }
    LIST_PUSH(arena, &set->members, member);
    while (set->members.count > LARGEST_UNINDEXED && set->index.count < set->members.count) {
        map_put(arena, &set->index, set->members.items[set->index.count], NULL);
    }
    return true;
}
