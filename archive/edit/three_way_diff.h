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

typedef LIST(Disagreement) Divergence;

/* With a given base. `base` and `theirs` may be NULL, for an empty version. */
bool divergence_from(const Reading *reading, const Version *base, const Version *ours,
                     const Version *theirs, Divergence *divergence, Error *error);

/* With the nearest common ancestor as the base. Where merges have crossed and there are several,
 * the base is what merging those would give. */
bool divergence_since_fork(const Reading *reading, const Version *ours, const Version *theirs,
                           Divergence *divergence, Error *error);
