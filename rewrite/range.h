/* The versions of one dataset that a selector's AT and range pick. */
#pragma once

#include "rewrite/planner.h"

typedef struct {
    const Dataset *dataset;
    const bool *is_inside; /* By position; NULL if every version is. */
    bool is_by_time;
    bool has_at;
    const Version *at;    /* NULL for a time before the first version. */
    const Version *lower; /* The bounds that name a version. */
    const Version *upper;
} Range;

/* Fails with ERROR_NOT_FOUND, placed in the query, if the dataset lacks a version that is named. */
bool range_resolve(Arena *arena, const Dataset *dataset, const Selector *selector, Range *range,
                   Error *error);

bool range_has_version(const Range *range, const Version *version);

/* Whether the step from `old` to `new` is in range. */
bool range_has_step(const Range *range, const Version *old, const Version *new);
