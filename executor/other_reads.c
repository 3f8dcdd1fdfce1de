#include "executor/other_reads.h"

static const char *const NAMES[READS_KINDS] = {
    [READS_LIVE_GRAPH] = "live-graph",
    [READS_LIVE_DICTIONARY] = "live-dictionary",
    [READS_LIVE_SERVICE] = "live-service",
    [READS_LATER_VERSION] = "later-version",
};

Slice other_reads_list(Arena *arena, const Plan *plan)
{
    Slice list = SLICE("");
    for (size_t i = 0; i < READS_KINDS; i++) {
        if (plan->reads[i]) {
            list = arena_format(arena, "%s%s%s", list.data, list.length ? ", " : "", NAMES[i]);
        }
    }
    return list;
}
