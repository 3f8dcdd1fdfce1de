/* How the nodes of an EXISTS depend on the variables of the outer row. */
#pragma once

#include "base/map.h"
#include "rewrite/plan.h"

typedef struct {
    const PlanNode *node;
    Slices reads; /* The outer variables that occur in the node or below it. */

    /* Substituting them gives the rows that agree among those that the node has on its own. */
    bool is_separable;

    void *rows; /* For the caller's use. */
} Correlation;

/* Set `arena` and `outer`, and leave the rest zero. */
typedef struct {
    Arena *arena;
    Slices outer;
    Map by_node;
} Correlations;

Correlation *correlation_of(Correlations *correlations, const PlanNode *node);
