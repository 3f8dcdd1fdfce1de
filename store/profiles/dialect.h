/* Which queries a store answers rightly and fast. What it does not, executor/ does. */
#pragma once

#include <stdbool.h>

/* How to ask for a version that is spread over several graphs. */
typedef enum {
    PARTS_BY_UNION,  /* For each triple, a UNION over the graphs. */
    PARTS_BY_FILTER, /* For each triple, GRAPH ?g and a FILTER that lists them. */
} PartsForm;

typedef struct {
    PartsForm parts_form;

    /* FROM with several graphs is slower than `parts_form`, so it serves only for paths. */
    bool has_slow_from;

    /* Each graph in FROM or in a UNION costs a seek of its own for each row of a join. */
    bool seeks_each_graph;

    /* A list of graphs is tested row by row, and one graph for many rows at once. */
    bool scans_lists_slowly;

    /* It is right only about triple patterns, OPTIONAL of those, simple filters and COUNT. */
    bool is_basic;

    /* A FILTER on a variable that VALUES, BIND or a subquery may leave unbound is moved in there,
     * and drops rows that the rest of the group would have bound. */
    bool misplaces_filters;

    /* A join that is not one of plain triples fails if it is itself the right side of a join or
     * an OPTIONAL whose left side has no rows, or is under LIMIT 0. */
    bool fails_on_inner_joins;

    /* MINUS removes too much if a variable of both sides may be unbound. */
    bool needs_bound_minus;

    /* VALUES with UNDEF loses rows beside a filter, and fails inside OPTIONAL. */
    bool mishandles_undef;

    /* A DISTINCT subquery in a join also drops the repeated rows of the other side, unless it is
     * inside one more SELECT. */
    bool leaks_distinct;

    /* GROUP_CONCAT(DISTINCT ...) of no rows is unbound, and not the empty string. */
    bool loses_empty_concatenation;

    /* FILTER(?x = :a || b) is run as a union, so a row that passes both tests comes twice. */
    bool splits_disjunctions;

    /* What one side of a join binds is put into the expressions of the other, which must not see
     * it. Inside EXISTS, the outer row fails to reach those of a nested group, which must. */
    bool mistakes_scopes;

    /* FILTER(?x = :a) and FILTER(sameTerm(?x, ?y)) are run by putting one for the other in the
     * pattern, which then also gives the rows that leave ?x unbound or that a LIMIT inside it had
     * cut. Of two such conditions of an OPTIONAL, one is lost. */
    bool substitutes_equalities;

    /* A term that a join has bound is put into a path as if it were a constant, so the empty path
     * matches it even where the graph does not hold it. */
    bool binds_into_paths;

    /* GROUP BY (?x AS ?y) is taken for GROUP BY ?x, so a query that selects ?y is refused. */
    bool ignores_renamed_keys;

    /* GROUP BY and DISTINCT lose rows of GRAPH ?g { ?s :p ?x . ?x :q ?o } if any graph, even one
     * that the query leaves out, has a number or a boolean for ?x. */
    bool loses_grouped_chains;

    /* Results have six digits of a double, and bif:sprintf gives the rest. */
    bool cuts_doubles;

    /* What to put before a query to have it joined in the order in which it is written, or NULL.
     * Left to itself, Virtuoso now and then pairs each row of a VALUES block with every triple. */
    const char *order_pragma;

    /* It has no default graph of its own. An update writes to the graph that using-graph-uri, or a
     * USING or WITH of any of its operations, names; ALL and NAMED are only the graphs named so. */
    bool writes_to_dataset;

    /* The graphs that a new store has, ended by NULL; or NULL. */
    const char *const *system_graphs;
} Dialect;

extern const Dialect STANDARD_DIALECT;
extern const Dialect OXIGRAPH_DIALECT;
extern const Dialect FUSEKI_DIALECT;
extern const Dialect VIRTUOSO_DIALECT;
