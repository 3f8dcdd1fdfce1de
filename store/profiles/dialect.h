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

    /* The time to order a join grows so fast with its triple patterns that a few reified ones stall
     * it. They are sent in pairs, which only `mishandles_nested_groups` keeps from being rejoined.
     */
    bool orders_joins_slowly;

    /* A join is right only if it is one flat group: triple patterns, then OPTIONALs of those, and
     * filters. It may be wrong with a subquery or a nested group, or with triples after OPTIONAL.
     */
    bool mishandles_nested_groups;

    /* OPTIONAL is right only if it shares a variable with its left side, and that side always binds
     * all that they share. */
    bool needs_well_designed_optional;

    /* A FILTER is right only if it is more than a bare variable, and the triple patterns of its own
     * group bind all that it reads. */
    bool needs_bound_filters;

    /* Operators and functions do not keep to SPARQL's types: it orders strings, IRIs and booleans
     * against a number, for one. rewrite/remote/workaround.c lists the forms that are right. */
    bool mishandles_expressions;

    /* A SELECT is right only with DISTINCT, a LIMIT above 0, GROUP BY of variables that are always
     * bound, and COUNT; not with HAVING, ORDER BY, OFFSET, a computed column or an inner SELECT. */
    bool mishandles_modifiers;

    /* DISTINCT and GROUP BY fail on a column for which VALUES gives both IRIs and numbers. */
    bool fails_on_mixed_bindings;

    /* VALUES is right only as the bindings of a bind join, at the start of a flat group. */
    bool mishandles_values;

    /* Each of these operators may give wrong rows, so no request has it. */
    bool mishandles_union;
    bool mishandles_minus;
    bool mishandles_bind;

    /* A path that repeats fails if neither end is bound, and may lose or repeat rows. */
    bool mishandles_paths;

    /* A triple pattern that has one variable twice, as in ?x :p ?x, may give wrong rows. */
    bool mishandles_repeated_variables;

    /* GRAPH ?g {} and GRAPH :g {} do not tell which graphs exist. */
    bool mishandles_empty_graph_pattern;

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

    /* What one side of a join binds is put into an EXISTS of the other, which must not see it. */
    bool binds_into_exists;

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

    /* Results have a long decimal rounded, but a pattern matches it only by all its digits. */
    bool rounds_decimals;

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
