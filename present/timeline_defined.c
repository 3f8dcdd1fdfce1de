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
    bool has_named_graphs; /* Otherwise GRAPH reaches outside the dataset. */
    LIST(Part) parts;
} Template;

static void name_blank_node(void *context, Term *term)
{
    if (term->kind == TERM_BLANK) {
        *term = term_variable(arena_format(context, OWN "%.*s", SLICE_ARGS(term->value)));
    }
}

static void add_parts(Template *template, const TriplePatterns *triples, Term graph, Term witness)
{
    for (size_t i = 0; i < triples->count; i++) {
        const TriplePattern *triple = &triples->items[i];
        LIST_PUSH(template->arena, &template->parts,
                  (Part){{.subject = triple->subject,
                          .predicate = triple->predicate,
                          .object = triple->object,
                          .graph = graph},
                         witness});
    }
}

/* A solution may bind the variables of an OPTIONAL or of a branch that did not match. */
static void add_witnesses(Template *template, Pattern *group, Term graph)
{
    Arena *arena = template->arena;
    size_t first = template->parts.count;
    Term witness = term_variable(arena_format(arena, OWN "%zu", first));
    for (size_t i = 0; i < group->children.count; i++) {
        const Pattern *child = group->children.items[i];
        if (child->kind == PATTERN_TRIPLES || child->kind == PATTERN_RECORD) {
            add_parts(template, &child->triples, graph, witness);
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
            add_witnesses(template, child, graph);
        } else if (child->kind == PATTERN_OPTIONAL) {
            add_witnesses(template, child->body, graph);
        } else if (child->kind == PATTERN_GRAPH && template->has_named_graphs) {
            add_witnesses(template, child->body, child->name);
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

static Pattern *group_of(Arena *arena, Pattern *child)
{
    Pattern *group = pattern_new(arena, PATTERN_GROUP, child->span);
    LIST_PUSH(arena, &group->children, child);
    return group;
}

static Pattern *group_in_graph(Arena *arena, Pattern *group, Term name)
{
    Pattern *block = pattern_new(arena, PATTERN_GRAPH, group->span);
    block->name = name;
    block->body = group;
    return group_of(arena, block);
}

static Pattern *describe_in_all_graphs(Arena *arena)
{
    Pattern *either = pattern_new(arena, PATTERN_UNION, (Span){0});
    LIST_PUSH(arena, &either->children, describe_whole(arena));
    LIST_PUSH(arena, &either->children,
              group_in_graph(arena, describe_whole(arena), term_variable(SLICE(OWN "graph"))));
    return group_of(arena, either);
}

static Pattern *build_pattern(Template *template, const ResourceDefinition *definition,
                              const History *history, const Version *head)
{
    Arena *arena = template->arena;
    const Dataset *dataset = history->dataset;
    Term graph = history->graph ? *history->graph : (Term){0};
    /* A query cannot name a blank node, so gather_states() drops the other graphs. */
    graph = graph.kind == TERM_BLANK ? term_variable(SLICE(OWN "graph")) : graph;
    bool sees_all = !dataset->has_named_graphs || dataset->is_union_default || history->graph;
    Pattern *description = definition->description ? definition->description
                           : sees_all              ? describe_whole(arena)
                                                   : describe_in_all_graphs(arena);
    walk_pattern(&(Walker){.term = name_blank_node, .context = arena}, description);
    add_witnesses(template, description, graph);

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
    if (graph.kind != TERM_NONE) {
        block->body = group_in_graph(arena, block->body, graph);
    }
    if (history->graph) {
        block->selector->dataset = (Reference){0}; /* The one of the query's options. */
    }
    return group_of(arena, block);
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
    order = order ? order : slice_compare(a->object.value, b->object.value);
    return order ? order : slice_compare(a->graph.value, b->graph.value);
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
                triple_is_well_formed(&triple) &&
                (!history->graph || term_equal(history->graph, &triple.graph))) {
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
    Template template = {history->arena, .has_named_graphs = history->dataset->has_named_graphs};
    QueryOptions options = history_query_options(history, history->graph ? head : NULL);
    Dataset without_union = *history->dataset;
    without_union.is_union_default = false;
    options.dataset = history->graph ? &without_union : NULL;
    InlineData solutions;
    TRY(history_select(history, build_pattern(&template, definition, history, head), &options,
                       &solutions, error));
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
