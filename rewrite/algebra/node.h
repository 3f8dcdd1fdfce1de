/* Subplans to the nodes that executor/ runs, and back. */
#pragma once

#include "rewrite/subplan.h"

/* A node with the variables of its first input. */
PlanNode *node_over(Planner *planner, PlanKind kind, Subplan *input);
PlanNode *node_between(Planner *planner, PlanKind kind, Subplan *left, Subplan *right);

Subplan *subplan_of_node(Planner *planner, PlanNode *node);

/* Made once, so that a subplan that is used twice is one node. */
PlanNode *subplan_node(Planner *planner, Subplan *subplan);

/* The same rows, closed to any further pushing down. */
Subplan *subplan_seal(Planner *planner, Subplan *subplan);
