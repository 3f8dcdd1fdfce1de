/* The state of planning one query. Private to rewrite/, as is every header here but rewrite.h,
 * options.h and plan.h.
 *
 * The first error sticks. Steps go on with empty results after it, so that they need not check. */
#pragma once

#include "rewrite/options.h"

typedef struct Atom Atom;
typedef struct Context Context;
typedef struct NamedGraphs NamedGraphs;
typedef struct Subplan Subplan;
typedef struct View View;

typedef struct {
    Arena *arena;
    Error *error;
    bool has_failed;
    const RewriteOptions *options;
    const Query *query;
    Plan *plan;

    Prefixes prefixes; /* For the text of requests. */
    Slice hidden_stem; /* None of the user's variables starts with it. */
    size_t hidden_count;
    Map occurrences;            /* A variable to how often the query uses it, as a size_t. */
    bool calls_now_twice;       /* Two stores would give two times. */
    bool calls_iri;             /* Only then does BASE matter to a store. */
    bool reads_blank_nodes;     /* Of the versions planned so far. */
    Map ontologies;             /* A version's IRI to its Ontology. */
    const Subplan *whole_query; /* Its rows go to the user as they come. */
    Map scans;                  /* The address of a placeholder pattern to its PartsScan. */

    /* The two places where planning recurses into a higher folder or module. An EXISTS or a block
     * holds a group; a path, or a view over other views, is matched by way of more atoms. */
    Subplan *(*plan_group)(const Context *context, const Pattern *group);
    Subplan *(*match_atom)(const Context *context, const View *view, const Atom *atom);
} Planner;

void planner_fail(Planner *planner, ErrorKind kind, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Takes over an error that another layer has set, and places it in the query. */
void planner_fail_with(Planner *planner, const Error *error, Span span);

/* False once planning has failed, or fails now because the plan has grown too large. */
bool planner_ok(Planner *planner);

/* A variable of our own, named for its role so that plans can be read. */
Slice planner_new_variable(Planner *planner, const char *role);
bool planner_is_hidden(const Planner *planner, Slice variable);

/* Notes that the plan reads this dataset. */
void planner_use_dataset(Planner *planner, const Dataset *dataset);

/* Notes that it reads the parts of its versions. */
void planner_use_parts(Planner *planner, const Dataset *dataset);

const CatalogBackend *planner_backend(const Planner *planner, size_t backend);
const Dialect *planner_dialect(const Planner *planner, size_t backend);
