/* Pieces of a plan, and the algebra that combines them.
 *
 * A plan is built from the triple patterns upwards. Each operator tries to stay within one store by
 * making a larger fragment of SPARQL, and only otherwise makes a node for executor/ to run. That is
 * how every store gets the largest piece that it can answer alone. Pieces are never changed once
 * made, and may be used more than once. */
#pragma once

#include "rewrite/planner.h"

typedef struct Fragment Fragment;
typedef struct Piece Piece;
typedef struct View View;

typedef LIST(Piece *) Pieces;

typedef enum {
    PIECE_FRAGMENT, /* SPARQL for one store, which can still grow. */
    PIECE_TABLE,    /* Rows that are known already, and can go into any fragment. */
    PIECE_UNION,    /* These two are kept open so that filters and the like can sink through. */
    PIECE_SPREAD,
    PIECE_NODE,
} PieceKind;

struct Piece {
    PieceKind kind;
    Slices variables;
    Slices certain;
    double estimate;
    bool needs_left_side; /* A SERVICE whose endpoint is a variable. */

    const Fragment *fragment;
    InlineData *table; /* TABLE and SPREAD. */
    Pieces inputs;     /* UNION and SPREAD. */
    Slices keys;       /* SPREAD. */
    Spread *spread;
    PlanNode *node; /* For any kind, once piece_node() has made it. */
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

    Slices keys;    /* Empty unless this block has several members. */
    Piece *members; /* A row of `keys` for each. */
    const Context *outer;

    /* Inside an EXISTS that executor/ runs, where a request must not depend on the outer row. */
    bool is_substituted;
};

/* piece.c: making pieces, and turning them into nodes */

Piece *piece_new(Planner *planner, PieceKind kind);
Piece *piece_table(Planner *planner, InlineData *table);
Piece *piece_row(Planner *planner, Slice variable, Term value);
Piece *piece_unit(Planner *planner);
Piece *piece_empty(Planner *planner, const Slices *variables);
bool piece_is_unit(const Piece *piece);
bool piece_is_empty(const Piece *piece);

/* A node with the variables of `input`, and the piece of a finished node. */
PlanNode *node_over(Planner *planner, PlanKind kind, Piece *input);
Piece *piece_of_node(Planner *planner, PlanNode *node);
PlanNode *piece_node(Planner *planner, Piece *piece);

/* The same rows, closed to any further pushing down. */
Piece *piece_seal(Planner *planner, Piece *piece);

/* The same piece without those of its variables that nothing else in the query uses. */
Piece *piece_without(Planner *planner, Piece *piece, const Slices *unused);

/* See Spread in plan.h. `spread` may be NULL if there are no keys. */
Piece *piece_spread(Planner *planner, Piece *input, const Slices *keys, Spread *spread,
                    InlineData *table);

/* The keys of every enclosing block that the piece carries. */
Slices context_keys_in(const Context *context, const Piece *piece);

/* Gives `piece` the keys that `other` carries; all there are, if `other` is NULL. */
Piece *context_align(const Context *context, Piece *piece, const Piece *other);

/* join.c */

Piece *piece_join(const Context *context, Piece *left, Piece *right);

/* `filters` are those of the group, which may be NULL. Each that is applied early is removed. */
Piece *piece_join_all(const Context *context, const Pieces *operands, Expressions *filters);
Piece *piece_left_join(const Context *context, Piece *left, Piece *right,
                       const Expressions *conditions, Expressions *filters);
Piece *piece_minus(const Context *context, Piece *left, Piece *right, Expressions *filters);

/* Both must have the same variables. */
Piece *piece_difference(Planner *planner, Piece *left, Piece *right);

/* union.c */

Piece *piece_union(const Context *context, const Pieces *branches);

/* The same, but every branch stays a request of its own. */
Piece *piece_concatenate(const Context *context, const Pieces *branches);

/* filter.c */

Piece *piece_filter(const Context *context, Piece *piece, Expression *condition);
Piece *piece_extend(const Context *context, Piece *piece, Slice variable, Expression *value);

/* Applies, and removes from `filters`, those that need nothing but this piece's own variables. */
Piece *piece_filter_early(const Context *context, Piece *piece, Expressions *filters);

/* The expression for `node` to evaluate, with each EXISTS moved into the node's tests. */
Expression *node_expression(const Context *context, PlanNode *node, Expression *expression);

/* select.c */

/* The rows of `where` after all the clauses of `query` that follow WHERE, and its projection. */
Piece *piece_select(const Context *context, Piece *where, const Query *query);
Piece *piece_project(const Context *context, Piece *piece, const Slices *variables,
                     Duplicates duplicates);
