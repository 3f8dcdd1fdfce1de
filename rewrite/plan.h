/* A plan: a tree of SPARQL algebra whose leaves are query texts, each for one store.
 *
 * Every node gives rows with the columns in its `variables`. Terms in a plan and in its rows are as
 * users see them; only the text of a request has stored terms. An arena owns every node, and a node
 * may be the input of several others. */
#pragma once

#include "base/map.h"
#include "catalog/catalog.h"
#include "grammar/prescan.h"
#include "grammar/tree.h"
#include "rdf/rows.h"

typedef struct PlanNode PlanNode;

typedef LIST(PlanNode *) PlanNodes;

typedef enum {
    PLAN_REQUEST,    /* `request`, to one backend. */
    PLAN_SERVICE,    /* `request`, to its `endpoint`. */
    PLAN_TABLE,      /* The rows of `table`. */
    PLAN_JOIN,       /* Of two inputs. */
    PLAN_LEFT_JOIN,  /* Of two inputs, on `expression` if there is one. */
    PLAN_MINUS,      /* SPARQL's MINUS of two inputs. `keys` must agree, but do not count as the
                        variable that two rows have to share. */
    PLAN_DIFFERENCE, /* The first input's rows that equal no row of the second, unbound cells too.
                        Both have the same variables. */
    PLAN_UNION,      /* The rows of any number of inputs, one input after another. */
    PLAN_FILTER,     /* Rows for which `expression` is true. */
    PLAN_EXTEND,     /* Each row with `assignments` made in turn; an error leaves one unbound. */
    PLAN_GROUP,      /* A row for each value of `keys`, with the aggregates in `assignments`.
                        Without keys there is exactly one row. */
    PLAN_ORDER,      /* Sorted by `order`. The nodes above keep the order. */
    PLAN_PROJECT,    /* Only `variables`; those that the input lacks are unbound. */
    PLAN_DISTINCT,
    PLAN_SLICE,           /* `offset` and `limit`, for each value of `keys` apart. */
    PLAN_EXPAND_VERSIONS, /* Gives each row to the versions that hold it; see VersionExpansion. */
    PLAN_CLOSURE,         /* A path that repeats; see Closure. */
    PLAN_CONSTRUCT,       /* The distinct, well-formed triples that `template` makes of the rows. */
    PLAN_DESCRIBE, /* The distinct rows of the second input (subject, predicate, object) about any
                      term in the first, and about the blank nodes that those rows lead to. */
} PlanKind;

#define NO_BINDINGS SIZE_MAX

/* Where `column` is not the empty string, it has all the digits of the double or float in
 * `variable`, which the store itself prints cut short. */
typedef struct {
    Slice variable;
    Slice column;
} DigitColumn;

typedef LIST(DigitColumn) DigitColumns;

typedef struct {
    size_t backend;
    Term endpoint; /* SERVICE: an IRI, or a variable that the left side of a join binds. */
    bool is_silent;
    Slice text;      /* Its columns are matched by name; any others are ignored. */
    Shape shape;     /* SHAPE_SOLUTIONS, or SHAPE_BOOLEAN for a whole ASK. */
    bool is_ordered; /* The text has an ORDER BY whose order matters. */

    /* A VALUES block over some of `bindable` may be put into the text at this offset, and then
     * keeps just the rows that agree with it. NO_BINDINGS where that would not hold. It takes the
     * place of the `bindings_length` bytes there, which only give the store somewhere else to
     * start. */
    size_t bindings_offset;
    size_t bindings_length;
    Slices bindable;
    bool
        is_one_triple; /* So a store should start from the bindings, whatever its statistics say. */

    DigitColumns digits;
} Request;

/* The first input's two columns are the start and end of each step. The result is the distinct
 * matches of `subject` and `object`, each a constant or a variable, by one step (`is_repeated`: or
 * more). With `is_optional` the empty path matches too: a constant end with itself, or, where both
 * ends are variables, each term in the first column of the second input.
 *
 * With `keys`, both inputs have those columns too, after the others, and so has the result: paths
 * are followed for each value of the keys apart. The empty path at a constant end then matches once
 * for each row of the second input, which has just the keys. */
typedef struct {
    Term subject;
    Term object;
    bool is_optional;
    bool is_repeated;
} Closure;

typedef struct {
    size_t first;
    size_t count;
} RowRange;

typedef LIST(RowRange) RowRanges; /* Ascending, and apart. */

/* Versions share graphs, so one request for all of them returns each match once, with the graphs
 * that it came from in the columns `keys`. `table` has a row for each version. The result is each
 * input row, less its keys, joined to every row of `table` that all its graphs belong to (with no
 * keys: to every row). The input and `table` have no variable in common.
 *
 * `only_prunes` keeps each input row once, as it is, if there is any such row. */
typedef struct {
    Map graphs; /* A graph's IRI to its RowRanges. Any other graph belongs to no row. */
    bool only_prunes;
    bool is_over_graphs; /* The rows are states of named graphs, with the name as first column. */

    /* If set, the rows are this version's named graphs that have one part, and the catalog tells
     * which has a given part: `graphs` is empty, and the table has a count of rows but no cells. */
    const Version *version;
} VersionExpansion;

/* An EXISTS in a node's expressions, which name `variable` in its place. It is true for a row if
 * `plan` has a row once the row's terms are substituted for their variables. Requests under it are
 * such that substituting is the same as keeping the rows that agree. */
typedef struct {
    Slice variable;
    PlanNode *plan;
} ExistsTest;

typedef LIST(ExistsTest) ExistsTests;

struct PlanNode {
    PlanKind kind;
    Slices variables;
    Slices always_bound; /* The variables that every row binds. */
    PlanNodes inputs;
    double estimate; /* A guess at the number of rows, good only for comparing two nodes. */

    Request *request;
    InlineData *table;
    Expression *expression;  /* No expression holds an EXISTS, nor, outside GROUP, an aggregate. */
    Assignments assignments; /* GROUP: each is one EXPRESSION_AGGREGATE. */
    ExistsTests tests;       /* FILTER, LEFT_JOIN, and EXTEND with one assignment. */
    Slices keys;
    OrderConditions order;
    uint64_t offset;
    uint64_t limit;
    VersionExpansion *expansion;
    Closure *closure;
    Triples template;
};

/* What a plan may read that is no part of the past as its chosen version knew it. */
typedef enum {
    READS_LIVE_GRAPH,      /* A graph of a store that is not a version. */
    READS_LIVE_DICTIONARY, /* It lists all that has been committed since. */
    READS_LIVE_SERVICE,
    READS_LATER_VERSION, /* Of any dataset. Only if the options chose a version. */
    READS_KINDS,
} Reads;

typedef struct {
    Shape shape; /* For SHAPE_BOOLEAN, the answer is whether the root has a row. */
    PlanNode *root;
    Slice base;        /* For IRI(). */
    Prefixes prefixes; /* The query's own, for showing results. */

    /* Plain SPARQL: the root is one request with the user's text, whose variables are not known
     * until the store answers. The protocol's graph parameters go with it. */
    bool is_pass_through;
    Slices default_graphs;
    Slices named_graphs;
    Prescan prescan;
    const Error *syntax_error; /* Ours, to report if the store cannot parse it either. */

    /* It reads only archived versions and calls nothing volatile, so the same plan over the same
     * generations of `datasets` always has the same answer. */
    bool is_repeatable;
    Datasets datasets;
    /* The IRIs of the versions with named graphs that it reads, in order, some more than once. Two
     * plans for such versions may differ in nothing else but the maps of their expansions. */
    Slices versions;
    bool reads[READS_KINDS];

    /* Those whose packed parts it reads from a store where a query can see half of a move. */
    Datasets needs_validation;
} Plan;
