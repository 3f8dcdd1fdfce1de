#include "base/suggest.h"

#include <ctype.h>

enum {
    COMPARED_LENGTH = 96,
    MOST_SUGGESTIONS = 3,
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t edit_distance(Slice a, Slice b)
{
    a = slice_take(a, COMPARED_LENGTH);
    b = slice_take(b, COMPARED_LENGTH);
    size_t costs[COMPARED_LENGTH + 1];
    for (size_t j = 0; j <= COMPARED_LENGTH; j++) {
        costs[j] = j;
    }
    for (size_t i = 1; i <= a.length; i++) {
        size_t diagonal = costs[0];
        costs[0] = i;
        for (size_t j = 1; j <= b.length; j++) {
            bool differs =
                tolower((unsigned char)a.data[i - 1]) != tolower((unsigned char)b.data[j - 1]);
            size_t cost = least(diagonal + differs, least(costs[j], costs[j - 1]) + 1);
            diagonal = costs[j];
            costs[j] = cost;
        }
    }
    return costs[b.length];
}

Slice suggest_nearest(Arena *arena, Slice wanted, const Slices *names)
{
    size_t *distances = ARENA_ARRAY(arena, size_t, names->count);
    for (size_t i = 0; i < names->count; i++) {
        distances[i] = edit_distance(wanted, names->items[i]);
    }
    Slice text = SLICE("");
    size_t count = least(names->count, MOST_SUGGESTIONS);
    for (size_t found = 0; found < count; found++) {
        size_t best = 0;
        for (size_t i = 1; i < names->count; i++) {
            best = distances[i] <= distances[best] ? i : best;
        }
        distances[best] = SIZE_MAX;
        const char *separator = found == 0 ? "" : found + 1 == count ? " or " : ", ";
        text = arena_format(arena, "%s%s\"%.*s\"", text.data, separator,
                            SLICE_ARGS(names->items[best]));
    }
    return text;
}
