/* The triples on which three versions do not all agree: ours, theirs, and the base they came from.
 * The cost follows their differences, not their size. */
#pragma once

#include "archive/read/history.h"

typedef struct {
    Triple triple;
    bool in_base;
    bool in_ours;
    bool in_theirs;
} Disagreement;

typedef LIST(Disagreement) ThreeWayDiff;

/* With a given base. `base` and `theirs` may be NULL, for an empty version. */
bool three_way_diff_from(const History *history, const Version *base, const Version *ours,
                         const Version *theirs, ThreeWayDiff *diff, Error *error);

/* With the nearest common ancestor as the base. Where merges have crossed and there are several,
 * the base is what merging those would give. */
bool three_way_diff_since_fork(const History *history, const Version *ours, const Version *theirs,
                               ThreeWayDiff *diff, Error *error);
