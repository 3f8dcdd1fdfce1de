#include "rewrite/inference/ontology.h"

#include "base/memory.h"
#include "rdf/vocabulary.h"

/* An axiom `s predicate o` says that one concept of s implies one of o. */
static const struct {
    Slice predicate;
    ConceptKind subject;
    ConceptKind object;
    bool is_mutual;
} RULES[] = {
    {SLICE_INIT(RDFS "subClassOf"), CONCEPT_CLASS, CONCEPT_CLASS, false},
    {SLICE_INIT(OWL "equivalentClass"), CONCEPT_CLASS, CONCEPT_CLASS, true},
    {SLICE_INIT(RDFS "subPropertyOf"), CONCEPT_FORWARD, CONCEPT_FORWARD, false},
    {SLICE_INIT(RDFS "subPropertyOf"), CONCEPT_BACKWARD, CONCEPT_BACKWARD, false},
    {SLICE_INIT(OWL "equivalentProperty"), CONCEPT_FORWARD, CONCEPT_FORWARD, true},
    {SLICE_INIT(OWL "equivalentProperty"), CONCEPT_BACKWARD, CONCEPT_BACKWARD, true},
    {SLICE_INIT(OWL "inverseOf"), CONCEPT_FORWARD, CONCEPT_BACKWARD, true},
    {SLICE_INIT(OWL "inverseOf"), CONCEPT_BACKWARD, CONCEPT_FORWARD, true},
    {SLICE_INIT(RDFS "domain"), CONCEPT_FORWARD, CONCEPT_CLASS, false},
    {SLICE_INIT(RDFS "range"), CONCEPT_BACKWARD, CONCEPT_CLASS, false},
};

Concept *ontology_concept(Arena *arena, Ontology *ontology, ConceptKind kind, const Term *term)
{
    /* A blank node's label has no colon, so it is never taken for an IRI. */
    Concept *concept = map_get(&ontology->index[kind], term->value);
    if (!concept) {
        concept = ARENA_NEW(arena, Concept);
        concept->kind = kind;
        concept->term = *term;
        concept->term.value = arena_copy(arena, term->value);
        map_put(arena, &ontology->index[kind], concept->term.value, concept);
        LIST_PUSH(arena, &ontology->concepts, concept);
    }
    return concept;
}

static void imply(Arena *arena, Concept *cause, Concept *consequence, bool is_mutual)
{
    LIST_PUSH(arena, &cause->implies, consequence);
    LIST_PUSH(arena, &consequence->implied_by, cause);
    if (is_mutual) {
        imply(arena, consequence, cause, false);
    }
}

static void add_axiom(Arena *arena, Ontology *ontology, const Triple *axiom)
{
    if (slice_equal(axiom->predicate.value, SLICE(RDF "type"))) {
        Concept *forward = ontology_concept(arena, ontology, CONCEPT_FORWARD, &axiom->subject);
        Concept *backward = ontology_concept(arena, ontology, CONCEPT_BACKWARD, &axiom->subject);
        if (slice_equal(axiom->object.value, SLICE(OWL "SymmetricProperty"))) {
            imply(arena, forward, backward, true);
        } else if (slice_equal(axiom->object.value, SLICE(OWL "TransitiveProperty"))) {
            forward->is_transitive = backward->is_transitive = true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(RULES) && axiom->object.kind != TERM_LITERAL; i++) {
        if (slice_equal(axiom->predicate.value, RULES[i].predicate)) {
            imply(arena, ontology_concept(arena, ontology, RULES[i].subject, &axiom->subject),
                  ontology_concept(arena, ontology, RULES[i].object, &axiom->object),
                  RULES[i].is_mutual);
        }
    }
}

static Concepts search(Arena *arena, Ontology *ontology, Concept *start, bool is_forward)
{
    Concepts found = {0};
    start->visit = ++ontology->visit;
    LIST_PUSH(arena, &found, start);
    for (size_t i = 0; i < found.count; i++) {
        const Concepts *next = is_forward ? &found.items[i]->implies : &found.items[i]->implied_by;
        for (size_t j = 0; j < next->count; j++) {
            if (next->items[j]->visit != ontology->visit) {
                next->items[j]->visit = ontology->visit;
                LIST_PUSH(arena, &found, next->items[j]);
            }
        }
    }
    return found;
}

Concepts ontology_consequences(Arena *arena, Ontology *ontology, Concept *concept)
{
    return search(arena, ontology, concept, true);
}

Concepts ontology_causes(Arena *arena, Ontology *ontology, Concept *concept)
{
    return search(arena, ontology, concept, false);
}

/* If an inferred type could lead to yet another type, no rewriting of fixed depth would do. */
static bool feeds_types_back(Arena *arena, Ontology *ontology, ConceptKind direction)
{
    Term type = term_iri(SLICE(RDF "type"));
    Concept *role = ontology_concept(arena, ontology, direction, &type);
    Concepts consequences = ontology_consequences(arena, ontology, role);
    for (size_t i = 0; i < consequences.count; i++) {
        const Concept *concept = consequences.items[i];
        if (concept->kind == CONCEPT_CLASS || concept->is_transitive ||
            (concept != role && term_equal(&concept->term, &type))) {
            return true;
        }
    }
    return false;
}

Ontology *ontology_get(Planner *planner, const Dataset *dataset, const Version *version)
{
    Arena *arena = planner->arena;
    Ontology *ontology = map_get(&planner->ontologies, version->iri);
    if (ontology) {
        return ontology;
    }
    ontology = ARENA_NEW(arena, Ontology);
    map_put(arena, &planner->ontologies, version->iri, ontology);
    planner_use_dataset(planner, dataset);
    if (!planner_ok(planner)) {
        return ontology;
    }
    const RewriteOptions *options = planner->options;
    Error error = {0};
    const Triples *axioms = options->axioms(options->axioms_context, dataset, version, &error);
    if (!axioms) {
        planner_fail_with(planner, &error, (Span){0});
        return ontology;
    }
    for (size_t i = 0; i < axioms->count; i++) {
        add_axiom(arena, ontology, &axioms->items[i]);
    }
    if (feeds_types_back(arena, ontology, CONCEPT_FORWARD) ||
        feeds_types_back(arena, ontology, CONCEPT_BACKWARD)) {
        planner_fail(planner, ERROR_QUERY, (Span){0},
                     "version \"%.*s\" of \"%.*s\" gives rdf:type itself a domain or a range, or "
                     "makes it symmetric or transitive; UNDER cannot infer with such an ontology",
                     SLICE_ARGS(version->label), SLICE_ARGS(dataset->name));
    }
    return ontology;
}
