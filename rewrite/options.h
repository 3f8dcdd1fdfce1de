/* What a caller tells the planner, beside the query. */
#pragma once

#include "grammar/parse.h"
#include "rewrite/plan.h"

typedef enum {
    PUSH_DOWN_ALL, /* Give each store the largest part of the query that it can answer alone. */
    PUSH_DOWN_PER_VERSION, /* The same, but no request spans versions. */
    PUSH_DOWN_NONE,        /* Stores answer only single triple patterns and paths. */
} PushDown;

/* Gives the axioms of an ontology version for UNDER: its triples that AXIOM_PATTERN matches. They
 * must last as long as the plan is being made. */
typedef const Triples *(*AxiomSource)(void *context, const Dataset *dataset, const Version *version,
                                      Error *error);

/* Gives the stored term that matches `term` in a dataset, as encoding_apply() does. */
typedef bool (*TermEncoder)(void *context, Arena *arena, const Dataset *dataset, const Term *term,
                            Term *stored, Error *error);

#define AXIOM_PATTERN                                                                              \
    "{ VALUES ?p { rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range "                     \
    "owl:equivalentClass owl:equivalentProperty owl:inverseOf } ?s ?p ?o } UNION "                 \
    "{ VALUES (?p ?o) { (rdf:type owl:SymmetricProperty) (rdf:type owl:TransitiveProperty) } "     \
    "?s ?p ?o }"

typedef struct {
    const Catalog *catalog;
    ParseOptions parse;
    PushDown push_down;

    /* The protocol's default-graph-uri and named-graph-uri, which replace FROM and FROM NAMED. */
    Slices default_graphs;
    Slices named_graphs;

    /* If set, the default graph is this version, with `overlay` applied if there is one, and
     * DIACHRON blocks that name no dataset mean this one. If it has named graphs, GRAPH, FROM and
     * FROM NAMED choose among those. The state of a graph stands for a version with only that, as
     * its default graph. */
    const Dataset *dataset;
    const Version *version;
    const Delta *overlay; /* Quads, in terms as users see them. None is in both of its lists. */

    AxiomSource axioms;
    void *axioms_context;

    TermEncoder encode; /* If NULL, each dataset has the encoding of its backend's profile. */
    void *encode_context;
} RewriteOptions;
