/* Remote queries: SPARQL for one store, which push_down.h grows an operator at a time. */
#pragma once

#include "rewrite/subplan.h"

/* What a remote query asks of the query that it ends up in. */
typedef struct {
    size_t backend;
    const Slices *default_graph; /* A path needs these parts to be the query's FROM. */
    bool is_open;                /* It reads graphs that it does not name, which FROM would hide. */
    bool must_lead;              /* In a join, the store might not start from it. */
    bool has_surrogates;         /* Its literals may be under a surrogate datatype, */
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
    Slices bindable;        /* Variables for which a bind join may put VALUES at its start. */
    InlineData *start;      /* Values that every row has anyway, for a store to start from. */
    Slices maybe_unbound;   /* Variables that VALUES, BIND or a subquery may leave unbound. */
    Slices unsettled;       /* As remote_unsettled(), but of `elements` and EXISTS. */
};

/* A subplan of elements that bind all of `variables`. */
Subplan *remote_new(Planner *planner, Requirements requirements, const Patterns *elements,
                    const Slices *variables, double estimate);
Subplan *remote_subplan(Planner *planner, const RemoteQuery *remote, Slices variables,
                        Slices always_bound, double estimate);

/* Whether operators may be pushed down at all. */
bool remote_can_grow(const Planner *planner);

/* Adds `other` to `requirements`; false if one query cannot meet both. */
bool requirements_merge(Requirements *requirements, const Requirements *other);

/* The subplan as a remote query for the store of `requirements`, which takes on its requirements;
 * or NULL. */
const RemoteQuery *remote_for(Planner *planner, const Subplan *subplan, Requirements *requirements);
Pattern *remote_group(Planner *planner, const RemoteQuery *remote);

/* The variables that an expression anywhere in the subplan reads where they may be unbound, or that
 * come out of a slice. Binding one of them beforehand changes more than which rows there are. */
Slices remote_unsettled(Planner *planner, const Subplan *subplan);
