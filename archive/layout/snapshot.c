/* The snapshot layout: a version is one part of its own. */
#include "archive/layout/placement.h"

static bool plan(WriteBatch *batch, Placement *placement, Error *error)
{
    placement->filled = placement_name_graph(batch->writer, placement, "parts");
    LIST_PUSH(placement->arena, &placement->version->parts, placement->filled);
    return content_complete(batch->writer, placement->content, error);
}

const LayoutMethods SNAPSHOT_LAYOUT = {.plan = plan, .write = placement_write_whole};
