#include "rewrite/match/inferred.h"

#include "rdf/vocabulary.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/inference/ontology.h"
#include "rewrite/match/path.h"

/* A store reads a table of more rows more slowly than we join it. */
enum {
    MOST_PUSHED_ROWS = 1000
};

typedef struct {
    const Context *context;
    Arena *arena;
    const View *data;
    Ontology *ontology;
    bool has_turned_triples; /* An object has become a subject, and may be a literal. */
    Term listed_class;       /* A variable that a table of a few classes will bind. */
} Inference;

/* Pairs of a cause and its consequence. A consequence that is a constant needs no column. */
typedef struct {
    Term cause;
    InlineData *table;
} Implications;

static Concept *concept_of(Inference *inference, ConceptKind kind, const Term *term)
{
    return ontology_concept(inference->arena, inference->ontology, kind, term);
}

static Concept *type_role(Inference *inference, ConceptKind direction)
{
    Term type = term_iri(SLICE(RDF "type"));
    return concept_of(inference, direction, &type);
}

static Implications implications_new(Inference *inference, const Term *wanted)
{
    Implications implications = {new_variable_term(inference->context, "via"),
                                 ARENA_NEW(inference->arena, InlineData)};
    LIST_PUSH(inference->arena, &implications.table->variables, implications.cause.value);
    if (wanted->kind == TERM_VARIABLE) {
        LIST_PUSH(inference->arena, &implications.table->variables, wanted->value);
    }
    return implications;
}

static void add_implication(Arena *arena, InlineData *table, const Term *cause,
                            const Term *consequence)
{
    LIST_PUSH(arena, &table->cells, *cause);
    if (table->variables.count > 1) {
        LIST_PUSH(arena, &table->cells, *consequence);
    }
    table->row_count++;
}

/* A blank node can name a role, as in [ owl:inverseOf :p ], but is the predicate of no triple. */
static bool can_be_stated(const Concept *concept, ConceptKind kind)
{
    return concept->kind == kind && (kind == CONCEPT_CLASS || concept->term.kind == TERM_IRI);
}

/* The concepts of `kind` that imply `wanted`, a concept of `wanted_kind` or a variable for any. */
static Implications find_causes(Inference *inference, ConceptKind kind, ConceptKind wanted_kind,
                                const Term *wanted)
{
    Arena *arena = inference->arena;
    Ontology *ontology = inference->ontology;
    Implications found = implications_new(inference, wanted);
    if (wanted->kind != TERM_VARIABLE) {
        Concepts causes =
            ontology_causes(arena, ontology, concept_of(inference, wanted_kind, wanted));
        for (size_t i = 0; i < causes.count; i++) {
            if (can_be_stated(causes.items[i], kind)) {
                add_implication(arena, found.table, &causes.items[i]->term, wanted);
            }
        }
        return found;
    }
    for (size_t i = 0; i < ontology->concepts.count && planner_ok(inference->context->planner);
         i++) {
        Concept *cause = ontology->concepts.items[i];
        Concepts all = can_be_stated(cause, kind) && cause->implies.count
                           ? ontology_consequences(arena, ontology, cause)
                           : (Concepts){0};
        /* The first is the cause itself, which the caller matches without a table. */
        for (size_t j = 1; j < all.count; j++) {
            if (can_be_stated(all.items[j], wanted_kind)) {
                add_implication(arena, found.table, &cause->term, &all.items[j]->term);
            }
        }
    }
    return found;
}

/* The term to match with: the one cause if no table is needed, else the table's variable. */
static Term cause_term(const Implications *implications)
{
    const InlineData *table = implications->table;
    bool is_single = table->row_count == 1 && table->variables.count == 1;
    return is_single ? table->cells.items[0] : implications->cause;
}

static Subplan *join_causes(Inference *inference, const Implications *implications,
                            Subplan *matches)
{
    Planner *planner = inference->context->planner;
    if (cause_term(implications).kind != TERM_VARIABLE) {
        return matches;
    }
    Subplan *table = subplan_table(planner, implications->table);
    if (implications->table->row_count > MOST_PUSHED_ROWS) {
        table = subplan_seal(planner, table);
    }
    return subplan_join(inference->context, table, matches);
}

static bool is_bound(const Inference *inference, const Term *term)
{
    return term->kind != TERM_VARIABLE || term_equal(term, &inference->listed_class);
}

/* Where an end is bound, one look-up and a test of its predicates beats a look-up for each. */
static Subplan *keep_roles(Inference *inference, const Implications *roles, Subplan *matches,
                           Term from, Term to)
{
    const InlineData *table = roles->table;
    if (table->variables.count > 1 || table->row_count == 1 ||
        (!is_bound(inference, &from) && !is_bound(inference, &to))) {
        return join_causes(inference, roles, matches);
    }
    Arena *arena = inference->arena;
    Expression *test =
        expression_apply(arena, BUILTIN_IN, expression_term(arena, roles->cause), NULL);
    for (size_t i = 0; i < table->cells.count; i++) {
        LIST_PUSH(arena, &test->arguments, expression_term(arena, table->cells.items[i]));
    }
    return subplan_filter(inference->context, matches, test);
}

/* Adds the stored triples whose role leads from `from` to `to` and implies `wanted`. */
static void add_stored(Inference *inference, Term from, ConceptKind wanted_kind, const Term *wanted,
                       Term to, Subplans *ways)
{
    for (ConceptKind kind = CONCEPT_FORWARD; kind <= CONCEPT_BACKWARD; kind++) {
        Implications roles = find_causes(inference, kind, wanted_kind, wanted);
        if (roles.table->row_count) {
            bool is_forward = kind == CONCEPT_FORWARD;
            inference->has_turned_triples |= !is_forward;
            Subplan *matches =
                match_triple(inference->context, inference->data, is_forward ? from : to,
                             cause_term(&roles), is_forward ? to : from);
            LIST_PUSH(inference->arena, ways, keep_roles(inference, &roles, matches, from, to));
        }
    }
}

/* A row for each property that `role` implies and `wanted` can be; NULL if there is none. */
static Subplan *find_properties(Inference *inference, Concept *role, const Term *wanted)
{
    Arena *arena = inference->arena;
    InlineData *table = ARENA_NEW(arena, InlineData);
    Concepts all = ontology_consequences(arena, inference->ontology, role);
    for (size_t i = 0; i < all.count; i++) {
        const Concept *concept = all.items[i];
        if (!can_be_stated(concept, CONCEPT_FORWARD)) {
            continue;
        }
        if (wanted->kind == TERM_VARIABLE) {
            LIST_PUSH(arena, &table->cells, concept->term);
            table->row_count++;
        } else if (term_equal(&concept->term, wanted)) {
            table->row_count++;
        }
    }
    if (wanted->kind == TERM_VARIABLE) {
        LIST_PUSH(arena, &table->variables, wanted->value);
    }
    return table->row_count ? subplan_table(inference->context->planner, table) : NULL;
}

static Subplan *match_chains(Inference *inference, Term subject, const Concept *role, Term object)
{
    const Context *context = inference->context;
    Term from = new_variable_term(context, "from");
    Term to = new_variable_term(context, "to");
    Subplans steps = {0};
    add_stored(inference, from, role->kind, &role->term, to, &steps);
    return match_closure(context, inference->data, (Closure){subject, object, false, true},
                         subplan_union(context, &steps), from.value, to.value);
}

/* Adds the matches that do not rest on an inferred type. */
static void add_statements(Inference *inference, const Triple *triple, Subplans *ways)
{
    if (triple->predicate.kind == TERM_VARIABLE) {
        LIST_PUSH(inference->arena, ways,
                  match_triple(inference->context, inference->data, triple->subject,
                               triple->predicate, triple->object));
    }
    add_stored(inference, triple->subject, CONCEPT_FORWARD, &triple->predicate, triple->object,
               ways);
    const Concepts *concepts = &inference->ontology->concepts;
    for (size_t i = 0; i < concepts->count; i++) {
        Concept *role = concepts->items[i];
        Subplan *properties =
            role->is_transitive ? find_properties(inference, role, &triple->predicate) : NULL;
        if (properties) {
            Subplan *chains = match_chains(inference, triple->subject, role, triple->object);
            LIST_PUSH(inference->arena, ways, subplan_join(inference->context, chains, properties));
        }
    }
}

/* Every way in which `instance` is of `class`. */
static Subplan *match_types(Inference *inference, Term instance, Term class)
{
    const Context *context = inference->context;
    Term type = term_iri(SLICE(RDF "type"));
    Subplans ways = {0};
    if (class.kind == TERM_VARIABLE || class.kind == TERM_LITERAL) {
        add_statements(inference,
                       &(Triple){.subject = instance, .predicate = type, .object = class}, &ways);
    }
    if (class.kind == TERM_LITERAL) {
        return subplan_union(context, &ways);
    }
    Implications classes = find_causes(inference, CONCEPT_CLASS, CONCEPT_CLASS, &class);
    if (classes.table->row_count) {
        Subplans stated = {0};
        inference->listed_class = class.kind == TERM_VARIABLE ? (Term){0} : classes.cause;
        add_statements(
            inference,
            &(Triple){.subject = instance, .predicate = type, .object = cause_term(&classes)},
            &stated);
        LIST_PUSH(inference->arena, &ways,
                  join_causes(inference, &classes, subplan_union(context, &stated)));
    }
    add_stored(inference, instance, CONCEPT_CLASS, &class, new_variable_term(context, "o"), &ways);
    return subplan_union(context, &ways);
}

Subplan *match_inferred(const Context *context, const View *view, const Triple *triple)
{
    Arena *arena = context->planner->arena;
    Inference inference = {context, arena, view->inner.items[0], view->ontology, false, {0}};
    Atom atom = {
        .subject = triple->subject, .predicate = triple->predicate, .object = triple->object};
    Slices variables = atoms_variables(arena, &atom, 1);
    if (triple->subject.kind == TERM_LITERAL) {
        return subplan_empty(context->planner, &variables);
    }
    Subplans ways = {0};
    if (!slice_equal(triple->predicate.value, SLICE(RDF "type"))) {
        add_statements(&inference, triple, &ways);
    }
    for (ConceptKind kind = CONCEPT_FORWARD; kind <= CONCEPT_BACKWARD; kind++) {
        Subplan *properties =
            find_properties(&inference, type_role(&inference, kind), &triple->predicate);
        if (properties) {
            bool is_forward = kind == CONCEPT_FORWARD;
            inference.has_turned_triples |= !is_forward;
            Subplan *types = match_types(&inference, is_forward ? triple->subject : triple->object,
                                         is_forward ? triple->object : triple->subject);
            LIST_PUSH(arena, &ways, subplan_join(context, types, properties));
        }
    }
    Subplan *all = subplan_union(context, &ways);
    if (triple->subject.kind == TERM_VARIABLE && inference.has_turned_triples) {
        Expression *is_literal = expression_apply(arena, BUILTIN_IS_LITERAL,
                                                  expression_term(arena, triple->subject), NULL);
        all = subplan_filter(context, all, expression_apply(arena, BUILTIN_NOT, is_literal, NULL));
    }
    return subplan_project(context, all, &variables, DUPLICATES_DISTINCT);
}
