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

/* What the two versions of BETWEEN are to a clause. */
typedef enum {
    BOUNDS_ENCLOSING, /* The ends of a range, the older one first. */
    BOUNDS_COMPARED,  /* The sides of a difference, in any order. */
} Bounds;

/* Fails with ERROR_QUERY, placed in the query, if a range of times ends before it starts. */
bool range_check_times(const Selector *selector, Error *error);

/* Fails, placed in the query, with ERROR_NOT_FOUND if the dataset lacks a version that is named,
 * and with ERROR_QUERY if enclosing bounds are reversed. */
bool range_resolve(Arena *arena, const Dataset *dataset, const Selector *selector, Bounds bounds,
                   Range *range, Error *error);

bool range_has_version(const Range *range, const Version *version);

/* Whether the step from `old` to `new` is in range. */
bool range_has_step(const Range *range, const Version *old, const Version *new);
