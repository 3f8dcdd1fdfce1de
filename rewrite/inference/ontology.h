/* The axioms of one ontology version, as a graph of what implies what.
 *
 * Its nodes are classes and roles. A role is a property read forwards or backwards, which turns
 * owl:inverseOf and owl:SymmetricProperty into plain implications. A role also implies a class:
 * that of the terms it leads from, by rdfs:domain forwards and by rdfs:range backwards. */
#pragma once

#include "rewrite/planner.h"

typedef struct Concept Concept;
typedef struct Ontology Ontology;

typedef LIST(Concept *) Concepts;

typedef enum {
    CONCEPT_CLASS,
    CONCEPT_FORWARD,
    CONCEPT_BACKWARD,
} ConceptKind;

struct Concept {
    ConceptKind kind;
    Term term;
    bool is_transitive;
    Concepts implies;
    Concepts implied_by;
    size_t visit; /* The last search that reached it. */
};

struct Ontology {
    Concepts concepts;
    Map index[3]; /* For each kind, a term's value to its concept. */
    size_t visit;
};

/* Reads the axioms once for each query. An ontology that cannot be had is empty, and fails it. */
Ontology *ontology_get(Planner *planner, const Dataset *dataset, const Version *version);

/* Makes the concept if no axiom mentions it. */
Concept *ontology_concept(Arena *arena, Ontology *ontology, ConceptKind kind, const Term *term);

/* The concept, and all that it implies or that imply it, directly or not. */
Concepts ontology_consequences(Arena *arena, Ontology *ontology, Concept *concept);
Concepts ontology_causes(Arena *arena, Ontology *ontology, Concept *concept);
