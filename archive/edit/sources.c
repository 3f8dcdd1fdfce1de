#include "archive/edit/sources.h"

#include "archive/edit/originals.h"

/* Variables of our own start with this, which no user would write. */
#define OWN "diachron_source_"

typedef struct {
    Triple triple;        /* With the name of the GRAPH pattern around it, inside that block. */
    const Pattern *block; /* The DATASET, ADDED or REMOVED block around it, or NULL. */
} Edge;

/* An expression may hand `from`'s value on to `to` untouched. */
typedef struct {
    Slice from;
    Slice to;
} Alias;

struct LiteralSources {
    Arena *arena;
    LIST(Edge) edges;
    LIST(Alias) aliases;
    size_t variable_count;
    Terms default_graphs;
};

typedef struct {
    const Pattern *block;
    bool may_add_variables; /* Not where DISTINCT or a difference would count them. */
    Term graph;
} Place;

static void add_aliases(LiteralSources *sources, const Expression *expression, Slice to)
{
    if (!expression) {
        return;
    }
    if (expression->kind == EXPRESSION_TERM && expression->term.kind == TERM_VARIABLE) {
        LIST_PUSH(sources->arena, &sources->aliases, (Alias){expression->term.value, to});
    }
    bool is_builtin =
        expression->kind == EXPRESSION_BUILTIN || expression->kind == EXPRESSION_AGGREGATE;
    Builtin builtin = expression->builtin;
    if (is_builtin &&
        (builtin == BUILTIN_COALESCE || builtin == BUILTIN_IF || builtin == BUILTIN_MIN ||
         builtin == BUILTIN_MAX || builtin == BUILTIN_SAMPLE)) {
        for (size_t i = builtin == BUILTIN_IF; i < expression->arguments.count; i++) {
            add_aliases(sources, expression->arguments.items[i], to);
        }
    }
}

static void add_path(LiteralSources *sources, Place place, Term subject, const Path *path,
                     Term object)
{
    if (path->kind == PATH_LINK) {
        LIST_PUSH(sources->arena, &sources->edges,
                  (Edge){{.subject = subject,
                          .predicate = term_iri(path->iri),
                          .object = object,
                          .graph = place.graph},
                         place.block});
    } else if (path->kind == PATH_INVERSE) {
        add_path(sources, place, object, path->steps.items[0], subject);
    } else if (path->kind == PATH_ALTERNATIVE || path->kind == PATH_ZERO_OR_ONE) {
        for (size_t i = 0; i < path->steps.count; i++) {
            add_path(sources, place, subject, path->steps.items[i], object);
        }
    }
}

static Term name_blank_node(LiteralSources *sources, Term term)
{
    return term.kind == TERM_BLANK
               ? term_variable(arena_format(sources->arena, OWN "b%.*s", SLICE_ARGS(term.value)))
               : term;
}

static void spell_out(LiteralSources *sources, TriplePattern triple, TriplePatterns *out)
{
    triple.subject = name_blank_node(sources, triple.subject);
    triple.object = name_blank_node(sources, triple.object);
    if (triple.path && triple.path->kind == PATH_LINK) {
        triple.predicate = term_iri(triple.path->iri);
        triple.path = NULL;
    }
    if (!triple.path || triple.path->kind != PATH_SEQUENCE) {
        LIST_PUSH(sources->arena, out, triple);
        return;
    }
    const Paths *steps = &triple.path->steps;
    for (size_t i = 0; i < steps->count; i++) {
        Term next =
            i + 1 == steps->count
                ? triple.object
                : term_variable(arena_format(sources->arena, OWN "%zu", sources->variable_count++));
        spell_out(sources, (TriplePattern){triple.subject, .object = next, .path = steps->items[i]},
                  out);
        triple.subject = next;
    }
}

static void add_triples(LiteralSources *sources, Place place, Pattern *pattern)
{
    if (place.may_add_variables && pattern->kind == PATTERN_TRIPLES) {
        TriplePatterns spelled = {0};
        for (size_t i = 0; i < pattern->triples.count; i++) {
            spell_out(sources, pattern->triples.items[i], &spelled);
        }
        pattern->triples = spelled;
    }
    for (size_t i = 0; i < pattern->triples.count; i++) {
        const TriplePattern *triple = &pattern->triples.items[i];
        if (triple->path) {
            add_path(sources, place, triple->subject, triple->path, triple->object);
        } else {
            LIST_PUSH(sources->arena, &sources->edges,
                      (Edge){{.subject = triple->subject,
                              .predicate = triple->predicate,
                              .object = triple->object,
                              .graph = place.graph},
                             place.block});
        }
    }
}

static void add_pattern(LiteralSources *sources, Place place, Pattern *pattern)
{
    if (!pattern || pattern->kind == PATTERN_MINUS || pattern->kind == PATTERN_SERVICE ||
        pattern->kind == PATTERN_CHANGES || pattern->kind == PATTERN_CHANGE) {
        return;
    }
    if (pattern->selector) {
        place.block = pattern;
        place.graph = (Term){0};
        place.may_add_variables &= pattern->kind == PATTERN_DATASET;
    }
    if (pattern->kind == PATTERN_GRAPH) {
        place.graph = pattern->name;
    }
    if (pattern->kind == PATTERN_BIND) {
        add_aliases(sources, pattern->expression, pattern->name.value);
    }
    if (pattern->query) {
        for (size_t i = 0; i < pattern->query->projection.count; i++) {
            const Assignment *column = &pattern->query->projection.items[i];
            add_aliases(sources, column->expression, column->variable);
        }
        add_pattern(sources, (Place){place.block, false, place.graph}, pattern->query->where);
    }
    add_triples(sources, place, pattern);
    for (size_t i = 0; i < pattern->children.count; i++) {
        add_pattern(sources, place, pattern->children.items[i]);
    }
    add_pattern(sources, place, pattern->body);
}

LiteralSources *sources_gather(Arena *arena, Pattern *where, Terms default_graphs)
{
    LiteralSources *sources = ARENA_NEW(arena, LiteralSources);
    sources->arena = arena;
    sources->default_graphs = default_graphs;
    add_pattern(sources, (Place){.may_add_variables = true}, where);
    return sources;
}

static Slice resolve_name(const Reference *reference, const InlineData *solutions, size_t row)
{
    Term variable = term_variable(reference->text);
    return reference->kind == REFERENCE_VARIABLE ? solution_apply(solutions, row, &variable).value
                                                 : reference->text;
}

/* Fills in the version that a block read for one solution. False if the solution does not tell. */
static bool resolve_block(const History *history, const Pattern *block, const InlineData *solutions,
                          size_t row, LiteralSource *source)
{
    const Selector *selector = block->selector;
    bool is_removed = block->kind == PATTERN_REMOVED;
    const Reference *reference = &selector->at;
    if (!reference->kind && block->kind != PATTERN_DATASET) {
        reference = is_removed ? &selector->lower : &selector->upper;
    }
    if (selector->dataset.kind) {
        Error ignored = {0};
        source->dataset = catalog_find_dataset(
            history->catalog, resolve_name(&selector->dataset, solutions, row), &ignored);
    }
    TRY(source->dataset && reference->kind);
    Instant first;
    Instant last;
    if (reference->kind == REFERENCE_LATEST) {
        source->version = dataset_latest(source->dataset);
    } else if (reference->kind != REFERENCE_TIME) {
        source->version =
            dataset_lookup_version(source->dataset, resolve_name(reference, solutions, row));
    } else if (instant_parse(reference->text, &first, &last)) {
        source->version = dataset_version_at(source->dataset, last);
    }
    if (source->version && is_removed && reference == &selector->at) {
        source->version = source->version->parent;
    }
    return source->version != NULL;
}

/* None if the solution does not tell. */
static Terms resolve_graphs(const LiteralSources *sources, const Edge *edge, const Dataset *dataset,
                            const InlineData *solutions, size_t row)
{
    Terms graphs = {0};
    Term name = solution_apply(solutions, row, &edge->triple.graph);
    if (edge->triple.graph.kind) {
        /* In the block of a dataset with one graph, GRAPH reads the store's own graphs. */
        if (name.kind && name.kind != TERM_LITERAL && dataset->has_named_graphs) {
            LIST_PUSH(sources->arena, &graphs, name);
        }
    } else if (edge->block) {
        LIST_PUSH(sources->arena, &graphs, dataset->is_union_default ? ANY_GRAPH : (Term){0});
    } else {
        graphs = sources->default_graphs;
    }
    return graphs;
}

static Slices list_givers(const LiteralSources *sources, Slice variable)
{
    Slices givers = {0};
    LIST_PUSH(sources->arena, &givers, variable);
    for (size_t i = 0; i < givers.count; i++) {
        for (size_t j = 0; j < sources->aliases.count; j++) {
            if (slice_equal(sources->aliases.items[j].to, givers.items[i])) {
                slices_add(sources->arena, &givers, sources->aliases.items[j].from);
            }
        }
    }
    return givers;
}

SourceList sources_find(const LiteralSources *sources, const History *history,
                        const InlineData *solutions, size_t row, const Term *variable)
{
    SourceList found = {0};
    Term value = solution_apply(solutions, row, variable);
    if (variable->kind != TERM_VARIABLE || !triple_may_be_normalised(&(Triple){.object = value})) {
        return found;
    }
    Slices givers = list_givers(sources, variable->value);
    for (size_t i = 0; i < sources->edges.count; i++) {
        const Edge *edge = &sources->edges.items[i];
        if (edge->triple.object.kind != TERM_VARIABLE || edge->triple.subject.kind == TERM_BLANK ||
            !slices_contain(&givers, edge->triple.object.value)) {
            continue;
        }
        LiteralSource source = {solution_instantiate(solutions, row, &edge->triple),
                                .dataset = history->dataset};
        source.shown.object = value;
        if (triple_is_well_formed(&source.shown) &&
            (!edge->block || resolve_block(history, edge->block, solutions, row, &source))) {
            source.graphs = resolve_graphs(sources, edge, source.dataset, solutions, row);
            LIST_PUSH(sources->arena, &found, source);
        }
    }
    return found;
}
