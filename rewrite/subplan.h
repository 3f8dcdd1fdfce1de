/* Pieces of a plan, and the algebra that combines them.
 *
 * A plan is built from the triple patterns upwards. Each operator tries to stay within one store by
 * making a larger fragment of SPARQL, and only otherwise makes a node for executor/ to run. That is
 * how every store gets the largest piece that it can answer alone. Pieces are never changed once
 * made, and may be used more than once. */
#pragma once

#include "rewrite/planner.h"

typedef struct RemoteQuery RemoteQuery;
typedef struct Subplan Subplan;
typedef struct View View;

typedef LIST(Subplan *) Subplans;

typedef enum {
    SUBPLAN_REMOTE, /* SPARQL for one store, which can still grow. */
    SUBPLAN_TABLE,  /* Rows that are known already, and can go into any fragment. */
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
    InlineData *table; /* TABLE and SPREAD. */
    Subplans inputs;   /* UNION and SPREAD. */
    Slices keys;       /* SPREAD. */
    VersionExpansion *expansion;
    PlanNode *node; /* For any kind, once subplan_node() has made it. */
};

/* Where a pattern stands.
 *
 * When a block ranges over several versions, its pattern is planned once for all of them. Rows then
 * carry the `keys` of their version, and each operator keeps versions apart by those. */
typedef struct Context Context;

struct Context {
    Planner *planner;
    const View *view;    /* What triple patterns read. */
    const View *changes; /* The innermost CHANGES block, if any. */

    Slices keys;      /* Empty unless this block has several members. */
    Subplan *members; /* A row of `keys` for each. */
    const Context *outer;

    /* Inside an EXISTS that executor/ runs, where a request must not depend on the outer row. */
    bool is_substituted;
};

/* piece.c: making pieces, and turning them into nodes */

Subplan *subplan_new(Planner *planner, SubplanKind kind);
Subplan *subplan_table(Planner *planner, InlineData *table);
Subplan *subplan_row(Planner *planner, Slice variable, Term value);
Subplan *subplan_unit(Planner *planner);
Subplan *subplan_empty(Planner *planner, const Slices *variables);
bool subplan_is_unit(const Subplan *subplan);
bool subplan_is_empty(const Subplan *subplan);

/* A node with the variables of `input`, and the piece of a finished node. */
PlanNode *node_over(Planner *planner, PlanKind kind, Subplan *input);
Subplan *subplan_of_node(Planner *planner, PlanNode *node);
PlanNode *subplan_node(Planner *planner, Subplan *subplan);

/* The same rows, closed to any further pushing down. */
Subplan *subplan_seal(Planner *planner, Subplan *subplan);

/* The same piece without those of its variables that nothing else in the query uses. */
Subplan *subplan_without(Planner *planner, Subplan *subplan, const Slices *unused);

/* See Spread in plan.h. `spread` may be NULL if there are no keys. */
Subplan *subplan_expand_versions(Planner *planner, Subplan *input, const Slices *keys,
                                 VersionExpansion *expansion, InlineData *table);

/* The keys of every enclosing block that the piece carries. */
Slices context_keys_in(const Context *context, const Subplan *subplan);

/* Gives `piece` the keys that `other` carries; all there are, if `other` is NULL. */
Subplan *context_align(const Context *context, Subplan *subplan, const Subplan *other);

/* join.c */

Subplan *subplan_join(const Context *context, Subplan *left, Subplan *right);

/* `filters` are those of the group, which may be NULL. Each that is applied early is removed. */
Subplan *subplan_join_all(const Context *context, const Subplans *operands, Expressions *filters);
Subplan *subplan_left_join(const Context *context, Subplan *left, Subplan *right,
                           const Expressions *conditions, Expressions *filters);
Subplan *subplan_minus(const Context *context, Subplan *left, Subplan *right, Expressions *filters);

/* Both must have the same variables. */
Subplan *subplan_difference(Planner *planner, Subplan *left, Subplan *right);

/* union.c */

Subplan *subplan_union(const Context *context, const Subplans *branches);

/* The same, but every branch stays a request of its own. */
Subplan *subplan_concatenate(const Context *context, const Subplans *branches);

/* filter.c */

Subplan *subplan_filter(const Context *context, Subplan *subplan, Expression *condition);
Subplan *subplan_extend(const Context *context, Subplan *subplan, Slice variable,
                        Expression *value);

/* Applies, and removes from `filters`, those that need nothing but this piece's own variables. */
Subplan *subplan_filter_early(const Context *context, Subplan *subplan, Expressions *filters);

/* The expression for `node` to evaluate, with each EXISTS moved into the node's tests. */
Expression *node_expression(const Context *context, PlanNode *node, Expression *expression);

/* select.c */

/* The rows of `where` after all the clauses of `query` that follow WHERE, and its projection. */
Subplan *subplan_select(const Context *context, Subplan *where, const Query *query);
Subplan *subplan_project(const Context *context, Subplan *subplan, const Slices *variables,
                         Duplicates duplicates);
