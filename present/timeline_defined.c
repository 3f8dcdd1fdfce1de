/* The timeline of a diachronic resource. In each version, its state is the triples that its
 * describing pattern matches for what its identifying pattern finds there. */
#include "archive/changes/definitions.h"
#include "archive/model/names.h"
#include "base/suggest.h"
#include "grammar/walk.h"
#include "present/timeline.h"

#include <stdlib.h>

/* Variables of our own start with this, which no curator would write. */
#define OWN "diachronic_resource_"

/* A triple pattern of the description, which has matched wherever `witness` is bound. */
typedef struct {
    Triple triple;
    Term witness;
} Part;

typedef struct {
    Arena *arena;
    LIST(Part) parts;
} Template;

static void name_blank_node(void *context, Term *term)
{
    if (term->kind == TERM_BLANK) {
        *term = term_variable(arena_format(context, OWN "%.*s", SLICE_ARGS(term->value)));
    }
}

static void add_parts(Template *template, const TriplePatterns *triples, Term witness)
{
    for (size_t i = 0; i < triples->count; i++) {
        const TriplePattern *triple = &triples->items[i];
        LIST_PUSH(template->arena, &template->parts,
                  (Part){{.subject = triple->subject,
                          .predicate = triple->predicate,
                          .object = triple->object},
                         witness});
    }
}

/* A solution may bind the variables of an OPTIONAL or of a branch that did not match. */
static void add_witnesses(Template *template, Pattern *group)
{
    Arena *arena = template->arena;
    size_t first = template->parts.count;
    Term witness = term_variable(arena_format(arena, OWN "%zu", first));
    for (size_t i = 0; i < group->children.count; i++) {
        const Pattern *child = group->children.items[i];
        if (child->kind == PATTERN_TRIPLES || child->kind == PATTERN_RECORD) {
            add_parts(template, &child->triples, witness);
        }
    }
    if (template->parts.count > first) {
        Pattern *bind = pattern_new(arena, PATTERN_BIND, group->span);
        bind->name = witness;
        bind->expression = expression_term(arena, term_string(SLICE("matched")));
        LIST_PUSH(arena, &group->children, bind);
    }
    for (size_t i = 0; i < group->children.count; i++) {
        Pattern *child = group->children.items[i];
        if (child->kind == PATTERN_GROUP || child->kind == PATTERN_UNION) {
            add_witnesses(template, child);
        } else if (child->kind == PATTERN_OPTIONAL) {
            add_witnesses(template, child->body);
        }
    }
}

static Pattern *describe_whole(Arena *arena)
{
    Pattern *group = pattern_new(arena, PATTERN_GROUP, (Span){0});
    Pattern *block = pattern_new(arena, PATTERN_TRIPLES, (Span){0});
    LIST_PUSH(arena, &block->triples,
              (TriplePattern){.subject = term_variable(SLICE(RESOURCE_VARIABLE)),
                              .predicate = term_variable(SLICE(OWN "predicate")),
                              .object = term_variable(SLICE(OWN "object"))});
    LIST_PUSH(arena, &group->children, block);
    return group;
}

static Pattern *build_pattern(Template *template, const ResourceDefinition *definition,
                              const Dataset *dataset, const Version *head)
{
    Arena *arena = template->arena;
    Pattern *description =
        definition->description ? definition->description : describe_whole(arena);
    walk_pattern(&(Walker){.term = name_blank_node, .context = arena}, description);
    add_witnesses(template, description);

    Pattern *block = pattern_new(arena, PATTERN_DATASET, definition->span);
    block->selector = ARENA_NEW(arena, Selector);
    *block->selector = (Selector){.dataset = {REFERENCE_IRI, .text = dataset->iri},
                                  .at = {REFERENCE_VARIABLE, .text = SLICE(OWN "version")},
                                  .upper = {REFERENCE_IRI, .text = head->iri}};
    block->body = pattern_new(arena, PATTERN_GROUP, definition->span);
    LIST_PUSH(arena, &block->body->children, definition->identification);
    /* The description goes on in the same group, so that its OPTIONALs see ?resource; but a
     * subquery must keep a group of its own. */
    for (size_t i = 0; i < description->children.count; i++) {
        Pattern *child = description->children.items[i];
        LIST_PUSH(arena, &block->body->children,
                  child->kind == PATTERN_SUBQUERY ? description : child);
    }
    Pattern *where = pattern_new(arena, PATTERN_GROUP, definition->span);
    LIST_PUSH(arena, &where->children, block);
    return where;
}

static const ResourceDefinition *find_definition(const History *history, Slice name, Error *error)
{
    const Definitions *definitions =
        definitions_load(history->arena, history->dataset, DEFINITIONS_OF_RESOURCES, error);
    if (!definitions) {
        return NULL;
    }
    Slices names = {0};
    for (size_t i = 0; i < definitions->resources.count; i++) {
        if (slice_equal(definitions->resources.items[i].name, name)) {
            return &definitions->resources.items[i];
        }
        LIST_PUSH(history->arena, &names, definitions->resources.items[i].name);
    }
    Slice nearest = suggest_nearest(history->arena, name, &names);
    error_set(error, ERROR_NOT_FOUND, "\"%.*s\" defines no resource \"%.*s\"%s%.*s",
              SLICE_ARGS(history->dataset->name), SLICE_ARGS(name), names.count ? "; it has " : "",
              SLICE_ARGS(nearest));
    return NULL;
}

static int compare_triples(const void *left, const void *right)
{
    const Triple *a = left;
    const Triple *b = right;
    int order = slice_compare(a->subject.value, b->subject.value);
    order = order ? order : slice_compare(a->predicate.value, b->predicate.value);
    return order ? order : slice_compare(a->object.value, b->object.value);
}

/* By position. */
static Graph *gather_states(const History *history, const Template *template,
                            const InlineData *solutions)
{
    Graph *states = ARENA_ARRAY(history->arena, Graph, history->dataset->versions.count);
    Term variable = term_variable(SLICE(OWN "version"));
    for (size_t row = 0; row < solutions->row_count; row++) {
        Slice iri = solution_apply(solutions, row, &variable).value;
        Graph *state = &states[dataset_lookup_version(history->dataset, iri)->position];
        state->arena = history->arena;
        for (size_t i = 0; i < template->parts.count; i++) {
            const Part *part = &template->parts.items[i];
            Triple triple = solution_instantiate(solutions, row, &part->triple);
            if (solution_apply(solutions, row, &part->witness).kind != TERM_NONE &&
                triple_is_well_formed(&triple)) {
                graph_add(state, &triple);
            }
        }
    }
    return states;
}

bool timeline_read_defined(const History *history, Slice name, const Version *head,
                           Timeline *timeline, Error *error)
{
    const ResourceDefinition *definition = find_definition(history, name, error);
    TRY(definition);
    Template template = {.arena = history->arena};
    QueryOptions options = history_query_options(history, NULL);
    InlineData solutions;
    TRY(history_select(history, build_pattern(&template, definition, history->dataset, head),
                       &options, &solutions, error));
    Graph *states = gather_states(history, &template, &solutions);

    Versions line = {0};
    for (const Version *version = head; version; version = version->parent) {
        LIST_PUSH(history->arena, &line, version);
    }
    *timeline =
        (Timeline){.iri = name_iri(history->arena, history->dataset->iri, "/resources/", name)};
    while (line.count) {
        const Version *version = line.items[--line.count];
        Graph *state = &states[version->position];
        if (state->triples.count) {
            qsort(state->triples.items, state->triples.count, sizeof(Triple), compare_triples);
        }
        timeline_advance(history->arena, timeline, version, state);
    }
    return true;
}
