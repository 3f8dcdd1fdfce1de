/* Subplans: the parts of a plan while it is being built.
 *
 * A plan is built from the triple patterns upwards. Each operator tries to stay within one store by
 * making a larger remote query, and only otherwise makes a node for executor/ to run. That is
 * how every store gets the largest part of the query that it can answer alone. Subplans are never
 * changed once made, and may be used more than once. */
#pragma once

#include "rewrite/planner.h"

typedef struct RemoteQuery RemoteQuery;

typedef LIST(Subplan *) Subplans;

typedef enum {
    SUBPLAN_REMOTE, /* SPARQL for one store, which can still grow. */
    SUBPLAN_TABLE,  /* Rows that are known already, and can go into any remote query. */
    SUBPLAN_UNION,  /* These two are kept open so that filters and the like can sink through. */
    SUBPLAN_EXPANSION,
    SUBPLAN_NODE,
} SubplanKind;

struct Subplan {
    SubplanKind kind;
    Slices variables;
    Slices always_bound;
    double estimate;
    bool needs_left_side; /* A SERVICE whose endpoint is a variable. */

    const RemoteQuery *remote;
    InlineData *table; /* TABLE and EXPANSION. */
    Subplans inputs;   /* UNION and EXPANSION. */
    Slices keys;       /* EXPANSION. */
    VersionExpansion *expansion;
    PlanNode *node; /* For any kind, once subplan_node() has made it. */
};

/* Where a pattern stands.
 *
 * When a block ranges over several versions, its pattern is planned once for all of them. Rows then
 * carry the `keys` of their version, and each operator keeps versions apart by those. */
struct Context {
    Planner *planner;
    const View *view;          /* What triple patterns read. */
    const View *changes;       /* The innermost CHANGES block, if any. */
    const NamedGraphs *graphs; /* What GRAPH reads; NULL for the live graphs of the store. */

    Slices keys;      /* Empty unless this block has several members. */
    Subplan *members; /* A row of `keys` for each. */
    const Context *outer;

    /* Inside an EXISTS that executor/ runs, where a request must not depend on the outer row. */
    bool is_substituted;
};

Subplan *subplan_new(Planner *planner, SubplanKind kind);
Subplan *subplan_table(Planner *planner, InlineData *table);
Subplan *subplan_row(Planner *planner, Slice variable, Term value);
Subplan *subplan_unit(Planner *planner);
Subplan *subplan_empty(Planner *planner, const Slices *variables);
bool subplan_is_unit(const Subplan *subplan);
bool subplan_is_empty(const Subplan *subplan);

/* See VersionExpansion in plan.h. `expansion` may be NULL if there are no keys. */
Subplan *subplan_expand_versions(Planner *planner, Subplan *input, const Slices *keys,
                                 VersionExpansion *expansion, InlineData *table);

/* The keys of every enclosing block that the subplan carries. */
Slices context_keys_in(const Context *context, const Subplan *subplan);

/* Plans the body of an EXISTS or a block, through `Planner.plan_group`. */
Subplan *context_plan_group(const Context *context, const Pattern *group);
