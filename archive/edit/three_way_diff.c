#include "archive/edit/three_way_diff.h"

#include "archive/read/exact.h"
#include "archive/read/graph_fetch.h"
#include "base/set.h"

/* Any state of the dataset is held as the keys of the triples in which it differs from ours. */
typedef struct {
    const History *history;
    const Version *ours;
    Map disagreements; /* By key. */
} Comparing;

static bool add_flips(Comparing *comparing, Rows *rows, bool in_ours, Set *flips, Error *error)
{
    Arena *arena = comparing->history->arena;
    Triples triples = {0};
    TRY(history_collect(comparing->history, rows, &triples, error));
    for (size_t i = 0; i < triples.count; i++) {
        Slice key = triple_key(arena, &triples.items[i]);
        Disagreement *disagreement = ARENA_NEW(arena, Disagreement);
        *disagreement = (Disagreement){triples.items[i], .in_ours = in_ours};
        map_put(arena, &comparing->disagreements, key, disagreement);
        set_add(arena, flips, key);
    }
    return true;
}

static bool flips_of_version(Comparing *comparing, const Version *version, Set *flips, Error *error)
{
    const History *history = comparing->history;
    Difference *difference = difference_open(history->runtime, history->task, history->dataset,
                                             comparing->ours, version, error);
    *flips = (Set){0};
    bool ok = difference &&
              add_flips(comparing, difference_removed(difference), true, flips, error) &&
              add_flips(comparing, difference_added(difference), false, flips, error);
    difference_close(difference);
    return ok;
}

/* Where the two sides differ, the one that left the base wins. */
static Set merge_flips(Arena *arena, const Set *base, const Set sides[2])
{
    Set merged = {0};
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < sides[side].members.count; i++) {
            Slice key = sides[side].members.items[i];
            if (set_contains(&sides[!side], key) || !set_contains(base, key)) {
                set_add(arena, &merged, key);
            }
        }
    }
    return merged;
}

/* `left` and `right` flag two sets of ancestors. */
static bool flips_of_base(Comparing *comparing, const bool *left, const bool *right, Set *flips,
                          Error *error)
{
    const History *history = comparing->history;
    const Versions *versions = &history->dataset->versions;
    bool *covered = NULL;
    for (size_t i = versions->count; i-- > 0;) {
        if (!left[i] || !right[i] || (covered && covered[i])) {
            continue;
        }
        bool *ancestors =
            dataset_mark_ancestors(history->arena, history->dataset, versions->items[i]);
        if (covered) {
            Set base;
            Set sides[2] = {*flips};
            TRY(flips_of_base(comparing, covered, ancestors, &base, error));
            TRY(flips_of_version(comparing, versions->items[i], &sides[1], error));
            *flips = merge_flips(history->arena, &base, sides);
        } else {
            TRY(flips_of_version(comparing, versions->items[i], flips, error));
        }
        for (size_t j = 0; covered && j < versions->count; j++) {
            ancestors[j] |= covered[j];
        }
        covered = ancestors;
    }
    return covered || flips_of_version(comparing, NULL, flips, error);
}

static bool list_disagreements(Comparing *comparing, const Set *base, const Version *theirs,
                               ThreeWayDiff *diff, Error *error)
{
    Arena *arena = comparing->history->arena;
    Set their_flips;
    TRY(flips_of_version(comparing, theirs, &their_flips, error));
    Set keys = {0};
    const Set *sources[] = {base, &their_flips};
    *diff = (ThreeWayDiff){0};
    for (size_t source = 0; source < 2; source++) {
        for (size_t i = 0; i < sources[source]->members.count; i++) {
            Slice key = sources[source]->members.items[i];
            Disagreement next = *(Disagreement *)map_get(&comparing->disagreements, key);
            next.in_base = next.in_ours != set_contains(base, key);
            next.in_theirs = next.in_ours != set_contains(&their_flips, key);
            if (set_add(arena, &keys, key)) {
                LIST_PUSH(arena, diff, next);
            }
        }
    }
    return true;
}

bool three_way_diff_from(const History *history, const Version *base, const Version *ours,
                         const Version *theirs, ThreeWayDiff *diff, Error *error)
{
    Comparing comparing = {history, .ours = ours};
    Set flips;
    return flips_of_version(&comparing, base, &flips, error) &&
           list_disagreements(&comparing, &flips, theirs, diff, error);
}

bool three_way_diff_since_fork(const History *history, const Version *ours, const Version *theirs,
                               ThreeWayDiff *diff, Error *error)
{
    Comparing comparing = {history, .ours = ours};
    Set flips = {0};
    return flips_of_base(&comparing, dataset_mark_ancestors(history->arena, history->dataset, ours),
                         dataset_mark_ancestors(history->arena, history->dataset, theirs), &flips,
                         error) &&
           list_disagreements(&comparing, &flips, theirs, diff, error);
}
