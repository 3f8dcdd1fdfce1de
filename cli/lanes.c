#include "cli/lanes.h"

#include "base/buffer.h"

static size_t find_lane(const Lanes *lanes, const Version *version)
{
    size_t lane = 0;
    while (lane < lanes->count && lanes->items[lane] != version) {
        lane++;
    }
    return lane;
}

static size_t claim_lane(Arena *arena, Lanes *lanes, const Version *version)
{
    size_t lane = find_lane(lanes, version);
    lane = lane < lanes->count ? lane : find_lane(lanes, NULL);
    if (lane == lanes->count) {
        LIST_PUSH(arena, lanes, NULL);
    }
    return lane;
}

enum {
    UP = 1,
    DOWN = 2,
    LEFT = 4,
    RIGHT = 8,
};

/* By the directions in which a cell's lines leave it. */
static const char *const CELLS[] = {" ", "│", "│", "│", "─", "╯", "╮", "┤",
                                    "─", "╰", "╭", "├", "─", "┴", "┬", "┼"};

Slice lanes_draw(Arena *arena, Lanes *lanes, const Version *version)
{
    size_t own = claim_lane(arena, lanes, version);
    lanes->items[own] = version;
    size_t second = version->merged ? claim_lane(arena, lanes, version->merged) : own;
    size_t first = own < second ? own : second;
    size_t last = own < second ? second : own;
    for (size_t lane = last; lane < lanes->count; lane++) {
        last = lanes->items[lane] == version ? lane : last;
    }

    Buffer picture = buffer_new(SIZE_MAX / 2);
    for (size_t lane = 0; lane < lanes->count; lane++) {
        const Version *above = lanes->items[lane];
        const Version *below = lane == own        ? version->parent
                               : lane == second   ? version->merged
                               : above == version ? NULL
                                                  : above;
        bool goes_left = lane > first && lane <= last;
        bool goes_right = lane >= first && lane < last;
        bool is_crossed = goes_left && goes_right && above && above == below && lane != second;
        int cell = (above ? UP : 0) | (below ? DOWN : 0) |
                   (is_crossed ? 0 : (goes_left ? LEFT : 0) | (goes_right ? RIGHT : 0));
        buffer_append_text(&picture, lane == own ? "●" : CELLS[cell]);
        buffer_append_text(&picture, goes_right ? "─" : " ");
        lanes->items[lane] = below;
    }
    while (lanes->count && !lanes->items[lanes->count - 1]) {
        lanes->count--;
    }
    Slice text = buffer_finish(&picture, arena);
    while (slice_ends_with(text, SLICE(" "))) {
        text.length--;
    }
    return text;
}
