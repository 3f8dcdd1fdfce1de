/* What a merge cannot decide, and how the user decides it. */
#pragma once

#include "archive/edit/three_way_diff.h"
#include "archive/edit/working_copy.h"

typedef enum {
    CONFLICT_VALUES,
    CONFLICT_DELETED_BY_US,
    CONFLICT_DELETED_BY_THEM,
    CONFLICT_KEY, /* Of a table. The subject is a column that is part of it on some side. */
} ConflictKind;

typedef struct {
    ConflictKind kind;
    Term subject;
    Term predicate;        /* Only for CONFLICT_VALUES. */
    ThreeWayDiff at_stake; /* With the blank nodes that go with it. */
    Term graph;            /* TERM_NONE for the default graph. */
} Conflict;

typedef LIST(Conflict) Conflicts;

typedef enum {
    FAVOUR_NEITHER,
    FAVOUR_OURS,
    FAVOUR_THEIRS,
} Favour;

/* A patch settles each conflict that one of its lines is about: that starts as ours, and the patch
 * is applied after the merge. The side that is favoured settles the others. */
typedef struct {
    Edits patch;
    Favour favour;
} Resolution;
