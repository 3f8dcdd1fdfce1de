/* Fragments: SPARQL for one store, grown an operator at a time.
 *
 * Each function that combines pieces returns NULL if one store cannot answer the result, or cannot
 * be trusted to. Tables go into the fragment that they meet. */
#pragma once

#include "rewrite/algebra/subplan.h"

/* What a fragment asks of the query that it ends up in. */
typedef struct {
    size_t backend;
    const Slices *default_graph; /* A path needs these parts to be the query's FROM. */
    bool is_open;                /* It reads graphs that it does not name, which FROM would hide. */
    bool must_lead;              /* In a join, the store might not start from it. */
    bool has_stand_ins;          /* Its literals may be under a stand-in datatype, */
    bool has_doubles;            /* or be doubles or floats. */
} Needs;

struct Fragment {
    Needs needs;
    Patterns elements;      /* The group, without its filters; */
    Expressions filters;    /* these apply to all of it. */
    Query *query;           /* Set if the group is just this subquery. */
    bool has_sequence;      /* OPTIONAL, MINUS or BIND: the order of the elements matters. */
    bool has_scoped_filter; /* A filter would mean something else in a larger group. */
    bool is_compound;       /* It holds more than triple patterns, OPTIONAL and filters. */
    bool has_join;          /* Of anything but triple patterns, at any depth. */
    Slices seedable;
    InlineData *start; /* Values that every row has anyway, for a store to start from. */
    Slices doubtful;   /* Variables that VALUES, BIND or a subquery may leave unbound. */
    Slices unsettled;  /* As fragment_unsettled(), but of `elements` alone. */
};

/* Triple patterns on the parts of one version. How to say that depends on the whole query, so
 * parts.c decides; until then `pattern` is a PATTERN_DATASET. */
typedef struct {
    Pattern pattern;
    TriplePatterns triples;
    const Slices *parts;
    const View *view;
} Reading;

/* fragment.c */

/* A piece of elements that bind all of `variables`. */
Piece *fragment_new(Planner *planner, Needs needs, const Patterns *elements,
                    const Slices *variables, double estimate);
Piece *fragment_piece(Planner *planner, const Fragment *fragment, Slices variables, Slices certain,
                      double estimate);

/* Whether operators may be pushed down at all. */
bool fragment_can_grow(const Planner *planner);

/* Adds `other` to `needs`; false if one query cannot meet both. */
bool needs_merge(Needs *needs, const Needs *other);

/* The piece as a fragment for the store of `needs`, which takes on its needs; or NULL. */
const Fragment *fragment_for(Planner *planner, const Piece *piece, Needs *needs);
Pattern *fragment_group(Planner *planner, const Fragment *fragment);

/* The variables that an expression anywhere in the piece reads where they may be unbound, or that
 * come out of a slice. Binding one of them beforehand changes more than which rows there are. */
Slices fragment_unsettled(Planner *planner, const Piece *piece);

Piece *fragment_join(const Context *context, const Piece *left, const Piece *right);
Piece *fragment_left_join(const Context *context, const Piece *left, const Piece *right,
                          const Expressions *conditions);
Piece *fragment_minus(const Context *context, const Piece *left, const Piece *right);
Piece *fragment_union(const Context *context, const Pieces *branches);
Piece *fragment_filter(const Context *context, const Piece *piece, Expression *condition);
Piece *fragment_extend(const Context *context, const Piece *piece, Slice variable,
                       Expression *value);

/* fragment_select.c */

Piece *fragment_select(const Context *context, const Piece *where, const Query *query);

/* fragment_expression.c */

/* The expression as the store of `needs` must evaluate it to give what it would on a plain copy,
 * or NULL. `needs` takes on those of any EXISTS. */
Expression *fragment_expression(const Context *context, Needs *needs, Expression *expression);

/* Whether the value depends only on `certain`, so that it is the same in any larger group. */
bool expression_is_settled(Planner *planner, const Expression *expression, const Slices *certain);

/* `unsettled`, and the variables that the expression reads but that are not among `certain`. */
Slices expression_unsettled(Planner *planner, const Expression *expression, const Slices *certain,
                            const Slices *unsettled);

/* Whether every row binds the value, given that it binds `certain`. */
bool expression_is_certain(const Expression *expression, const Slices *certain);
