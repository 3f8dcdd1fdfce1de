/* Fragments: SPARQL for one store, grown an operator at a time.
 *
 * Each function that combines pieces returns NULL if one store cannot answer the result, or cannot
 * be trusted to. Tables go into the fragment that they meet. */
#pragma once

#include "rewrite/subplan.h"

/* What a fragment asks of the query that it ends up in. */
typedef struct {
    size_t backend;
    const Slices *default_graph; /* A path needs these parts to be the query's FROM. */
    bool is_open;                /* It reads graphs that it does not name, which FROM would hide. */
    bool must_lead;              /* In a join, the store might not start from it. */
    bool has_surrogates;         /* Its literals may be under a stand-in datatype, */
    bool has_doubles;            /* or be doubles or floats. */
} Requirements;

struct RemoteQuery {
    Requirements requirements;
    Patterns elements;      /* The group, without its filters; */
    Expressions filters;    /* these apply to all of it. */
    Query *query;           /* Set if the group is just this subquery. */
    bool has_sequence;      /* OPTIONAL, MINUS or BIND: the order of the elements matters. */
    bool has_scoped_filter; /* A filter would mean something else in a larger group. */
    bool is_compound;       /* It holds more than triple patterns, OPTIONAL and filters. */
    bool has_join;          /* Of anything but triple patterns, at any depth. */
    Slices bindable;
    InlineData *start;    /* Values that every row has anyway, for a store to start from. */
    Slices maybe_unbound; /* Variables that VALUES, BIND or a subquery may leave unbound. */
    Slices unsettled;     /* As remote_unsettled(), but of `elements` alone. */
};

/* Triple patterns on the parts of one version. How to say that depends on the whole query, so
 * parts.c decides; until then `pattern` is a PATTERN_DATASET. */
typedef struct {
    Pattern pattern;
    TriplePatterns triples;
    const Slices *parts;
    const View *view;
} PartsScan;

/* fragment.c */

/* A piece of elements that bind all of `variables`. */
Subplan *remote_new(Planner *planner, Requirements requirements, const Patterns *elements,
                    const Slices *variables, double estimate);
Subplan *remote_subplan(Planner *planner, const RemoteQuery *remote, Slices variables,
                        Slices always_bound, double estimate);

/* Whether operators may be pushed down at all. */
bool remote_can_grow(const Planner *planner);

/* Adds `other` to `needs`; false if one query cannot meet both. */
bool requirements_merge(Requirements *requirements, const Requirements *other);

/* The piece as a fragment for the store of `needs`, which takes on its needs; or NULL. */
const RemoteQuery *remote_for(Planner *planner, const Subplan *subplan, Requirements *requirements);
Pattern *remote_group(Planner *planner, const RemoteQuery *remote);

/* The variables that an expression anywhere in the piece reads where they may be unbound, or that
 * come out of a slice. Binding one of them beforehand changes more than which rows there are. */
Slices remote_unsettled(Planner *planner, const Subplan *subplan);

Subplan *remote_join(const Context *context, const Subplan *left, const Subplan *right);
Subplan *remote_left_join(const Context *context, const Subplan *left, const Subplan *right,
                          const Expressions *conditions);
Subplan *remote_minus(const Context *context, const Subplan *left, const Subplan *right);
Subplan *remote_union(const Context *context, const Subplans *branches);
Subplan *remote_filter(const Context *context, const Subplan *subplan, Expression *condition);
Subplan *remote_extend(const Context *context, const Subplan *subplan, Slice variable,
                       Expression *value);

/* fragment_select.c */

Subplan *remote_select(const Context *context, const Subplan *where, const Query *query);

/* fragment_expression.c */

/* The expression as the store of `needs` must evaluate it to give what it would on a plain copy,
 * or NULL. `needs` takes on those of any EXISTS. */
Expression *remote_expression(const Context *context, Requirements *requirements,
                              Expression *expression);

/* Whether the value depends only on `certain`, so that it is the same in any larger group. */
bool expression_is_settled(Planner *planner, const Expression *expression,
                           const Slices *always_bound);

/* `unsettled`, and the variables that the expression reads but that are not among `certain`. */
Slices expression_unsettled(Planner *planner, const Expression *expression,
                            const Slices *always_bound, const Slices *unsettled);

/* Whether every row binds the value, given that it binds `certain`. */
bool expression_is_always_bound(const Expression *expression, const Slices *always_bound);
