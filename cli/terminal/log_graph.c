#include "cli/terminal/log_graph.h"

#include "base/buffer.h"

LogGraph log_graph_new(Arena *arena, const Version *head)
{
    LogGraph graph = {0};
    LIST_PUSH(arena, &graph.ends, head);
    return graph;
}

static size_t find_lane(const LogGraph *graph, const Version *version)
{
    size_t lane = 0;
    while (lane < graph->ends.count && graph->ends.items[lane] != version) {
        lane++;
    }
    return lane;
}

static size_t allocate_lane(Arena *arena, LogGraph *graph, const Version *version)
{
    size_t lane = find_lane(graph, version);
    lane = lane < graph->ends.count ? lane : find_lane(graph, NULL);
    if (lane == graph->ends.count) {
        LIST_PUSH(arena, &graph->ends, NULL);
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

Slice log_graph_draw(Arena *arena, LogGraph *graph, const Version *version)
{
    size_t own = allocate_lane(arena, graph, version);
    graph->ends.items[own] = version;
    size_t second = version->merged ? allocate_lane(arena, graph, version->merged) : own;
    size_t first = own < second ? own : second;
    size_t last = own < second ? second : own;
    for (size_t lane = last; lane < graph->ends.count; lane++) {
        last = graph->ends.items[lane] == version ? lane : last;
    }

    /* Bounded by the count of lanes. */
    Buffer picture = buffer_unbounded();
    for (size_t lane = 0; lane < graph->ends.count; lane++) {
        const Version *above = graph->ends.items[lane];
        const Version *below = lane == own        ? version->parent
                               : lane == second   ? version->merged
                               : above == version ? NULL
                                                  : above;
        bool is_hidden = lane == 0 && !graph->is_first_drawn;
        bool goes_left = lane > first && lane <= last;
        bool goes_right = lane >= first && lane < last;
        bool is_crossed = goes_left && goes_right && above && above == below && lane != second;
        int cell = (above && !is_hidden ? UP : 0) |
                   (below && (!is_hidden || first == 0) ? DOWN : 0) |
                   (is_crossed ? 0 : (goes_left ? LEFT : 0) | (goes_right ? RIGHT : 0));
        buffer_append_text(&picture, lane == own ? "●" : CELLS[cell]);
        buffer_append_text(&picture, goes_right ? "─" : " ");
        graph->ends.items[lane] = below;
    }
    graph->is_first_drawn |= first == 0;
    while (graph->ends.count && !graph->ends.items[graph->ends.count - 1]) {
        graph->ends.count--;
    }
    Slice text = buffer_finish(&picture, arena);
    while (slice_ends_with(text, SLICE(" "))) {
        text.length--;
    }
    return text;
}
