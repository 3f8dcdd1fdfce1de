#include "rewrite/match/stored.h"

#include "grammar/traits.h"
#include "rdf/vocabulary.h"
#include "rewrite/algebra/join.h"
#include "rewrite/estimate.h"
#include "rewrite/remote/clause.h"
#include "rewrite/remote/encoding.h"
#include "rewrite/remote/remote_query.h"
#include "rewrite/remote/scan.h"
#include <math.h>

enum {
    /* A triple lies in several parts, and one request for many versions gives every combination of
     * them. Past this many triple patterns, the combinations that no version has are dropped before
     * the next patterns are joined on. */
    MOST_ATOMS_IN_SHARED_PARTS = 3,

    /* Once the parts are this many times as large as a version, the combinations of even two
     * patterns outnumber the rows of both. */
    MOST_COPIES_TO_COMBINE = 2,

    /* A query with no higher LIMIT is over before the store has listed many combinations. */
    MOST_FIRST_ROWS = 1000,

    /* That is, if it has so many answers. One that has none lists them all, which must stay
     * bearable. */
    MOST_COPIES_FOR_FIRST_ROWS = 16,

    /* Past this, graphs are picked by the start of their names. */
    MOST_LISTED_GRAPHS = 12,

    /* Past this, graphs whose names have nothing in common are not picked in the store at all. */
    MOST_UNRELATED_GRAPHS = 256,
};

/* SPARQL in the making. */
typedef struct {
    Patterns elements;
    Slices variables;
    double estimate;
} PartialQuery;

bool view_is_stored(const View *view)
{
    return view->kind == VIEW_LIVE || view->kind == VIEW_PARTS || view->kind == VIEW_RECORDS;
}

/* A path must run in one graph of plain triples. Under GRAPH ?g it could not cross from part to
 * part, and over records a step is several triples. */
bool view_follows_paths(const Planner *planner, const View *view)
{
    return (view->kind == VIEW_LIVE || (view->kind == VIEW_PARTS && !view->keys)) &&
           view->graph.kind != TERM_VARIABLE &&
           !planner_dialect(planner, view->backend)->mishandles_paths;
}

static Term stored(Planner *planner, const View *view, const Term *term)
{
    if (view->kind == VIEW_LIVE || term->kind == TERM_VARIABLE) {
        return *term;
    }
    return encode_for_dataset(planner, view->dataset, term);
}

static void add_triple(Arena *arena, TriplePatterns *triples, Term subject, const char *predicate,
                       Term object)
{
    LIST_PUSH(arena, triples,
              (TriplePattern){.subject = subject,
                              .predicate = term_iri(slice_of(predicate)),
                              .object = object});
}

/* An archive of ours has one record for each subject, so patterns about one subject share it. */
static const Term *find_record(const View *view, const TriplePatterns *triples, const Term *subject)
{
    for (size_t i = 0; i < triples->count && !view->dataset->is_original; i++) {
        const TriplePattern *triple = &triples->items[i];
        if (slice_equal(triple->predicate.value, SLICE(EVO "subject")) &&
            term_equal(&triple->object, subject)) {
            return &triple->subject;
        }
    }
    return NULL;
}

/* The translation in table 3 of the DIACHRON paper. */
static void add_reified(const Context *context, const View *view, const Atom *atom,
                        const TriplePattern *plain, TriplePatterns *triples)
{
    Arena *arena = context->planner->arena;
    const Term *known = atom->record.kind ? NULL : find_record(view, triples, &plain->subject);
    Term record = known               ? *known
                  : atom->record.kind ? atom->record
                                      : new_variable_term(context, "r");
    Term attribute = atom->attribute.kind ? atom->attribute : new_variable_term(context, "ra");
    if (!known) {
        add_triple(arena, triples, record, RDF "type", term_iri(SLICE(EVO "Record")));
        add_triple(arena, triples, record, EVO "subject", plain->subject);
    }
    add_triple(arena, triples, record, EVO "hasRecordAttribute", attribute);
    add_triple(arena, triples, attribute, EVO "predicate", plain->predicate);
    add_triple(arena, triples, attribute, EVO "object", plain->object);
}

static TriplePatterns stored_triples(const Context *context, const View *view, const Atoms *atoms)
{
    Planner *planner = context->planner;
    TriplePatterns triples = {0};
    for (size_t i = 0; i < atoms->count; i++) {
        const Atom *atom = &atoms->items[i];
        TriplePattern plain = {.subject = stored(planner, view, &atom->subject),
                               .predicate = stored(planner, view, &atom->predicate),
                               .object = stored(planner, view, &atom->object),
                               .path = (Path *)atom->path};
        if (view->kind == VIEW_RECORDS) {
            add_reified(context, view, atom, &plain, &triples);
        } else {
            LIST_PUSH(planner->arena, &triples, plain);
        }
    }
    return triples;
}

static double estimate_atom(const View *view, const Atom *atom)
{
    double rows = estimate_triple(&atom->subject, &atom->predicate, &atom->object, view->size);
    return view->is_difference ? 1 : atom->path ? rows * 10 : rows;
}

static PartialQuery partial_query_new(Arena *arena, const View *view, const Atoms *atoms)
{
    PartialQuery partial = {.variables = atoms_variables(arena, atoms->items, atoms->count),
                            .estimate = INFINITY};
    for (size_t i = 0; i < atoms->count; i++) {
        partial.estimate = fmin(partial.estimate, estimate_atom(view, &atoms->items[i]));
    }
    partial.estimate *= (double)atoms->count;
    return partial;
}

static Requirements requirements_of(const View *view)
{
    return (Requirements){.backend = view->backend,
                          .must_lead = view->is_difference,
                          .has_surrogates = view->has_surrogates,
                          .has_doubles = view->has_doubles};
}

static Subplan *read_one_graph(const Context *context, const View *view, const Atoms *atoms)
{
    Arena *arena = context->planner->arena;
    PartialQuery partial = partial_query_new(arena, view, atoms);
    Requirements requirements = requirements_of(view);
    TriplePatterns triples = stored_triples(context, view, atoms);
    const Slices *parts = view->kind == VIEW_LIVE ? NULL : &view->graphs.items[0];
    Term graph = parts ? term_iri(parts->items[0]) : view->graph;
    Pattern *element = NULL;
    if (parts && parts->count > 1) {
        PartsScan *scan = scan_new(context->planner, triples, parts);
        scan->dataset = view->dataset;
        scan->size = view->size;
        element = scan->placeholder;
        for (size_t i = 0; i < atoms->count; i++) {
            requirements.default_graph = atoms->items[i].path ? parts : requirements.default_graph;
        }
    } else if (graph.kind) {
        element = clause_graph(arena, graph, triples.items, triples.count);
    } else {
        element = pattern_triples(arena, triples.items, triples.count);
    }
    requirements.is_open = graph.kind != TERM_IRI;
    if (graph.kind == TERM_VARIABLE) {
        slices_add(arena, &partial.variables, graph.value);
    }
    LIST_PUSH(arena, &partial.elements, element);
    return remote_new(context->planner, requirements, &partial.elements, &partial.variables,
                      partial.estimate);
}

static Expression *test_prefix(Arena *arena, Slice variable, Slice prefix)
{
    return expression_apply(
        arena, BUILTIN_STRSTARTS,
        expression_apply(arena, BUILTIN_STR, expression_variable(arena, variable), NULL),
        expression_term(arena, term_string(prefix)));
}

/* A test that every graph of the view passes, and few others; or NULL. It only spares the store
 * work, as the version expansion drops the rows of any other graph. */
static Expression *pick_graphs(Arena *arena, const View *view, Slice variable)
{
    if (view->expansion->version) {
        return test_prefix(arena, variable,
                           arena_format(arena, "%s/parts/", view->dataset->iri.data));
    }
    const Map *graphs = &view->expansion->graphs;
    size_t position = 0;
    Slice prefix = map_next(graphs, &position)->key;
    for (const MapEntry *entry; (entry = map_next(graphs, &position));) {
        while (!slice_starts_with(entry->key, prefix)) {
            prefix.length--;
        }
    }
    while (prefix.length && prefix.data[prefix.length - 1] != '/') {
        prefix.length--;
    }
    bool is_related = prefix.length > view->dataset->iri.length;
    if (graphs->count > MOST_LISTED_GRAPHS && is_related) {
        return test_prefix(arena, variable, prefix);
    }
    Slices listed = {0};
    for (size_t i = 0; i < view->graphs.count && graphs->count <= MOST_UNRELATED_GRAPHS; i++) {
        slices_add_all(arena, &listed, &view->graphs.items[i]);
    }
    return listed.count ? clause_among(arena, variable, &listed) : NULL;
}

/* The dictionary gives each record set once only if no two versions share one. */
static bool is_listed_once(const View *view)
{
    return view->kind == VIEW_RECORDS && view->dataset->is_in_store && !view->dataset->is_original;
}

/* Unless it is given the view's graphs to start from, a store looks through all its graphs for the
 * first atom. That is right for a look-up, but a scan would read other datasets too. */
static InlineData *graphs_to_start_from(const Context *context, const View *view,
                                        const Atoms *atoms, Slice variable)
{
    Arena *arena = context->planner->arena;
    const Map *graphs = &view->expansion->graphs;
    for (size_t i = 0; i < atoms->count; i++) {
        const Atom *atom = &atoms->items[i];
        if (atom->subject.kind != TERM_VARIABLE || atom->object.kind != TERM_VARIABLE) {
            return NULL;
        }
    }
    /* The dictionary gives a start already, there is a part for each of thousands of named graphs,
     * or the store cannot be given a start as VALUES. */
    if (is_listed_once(view) || view->expansion->version ||
        (view->dataset->has_named_graphs && graphs->count > MOST_UNRELATED_GRAPHS) ||
        planner_dialect(context->planner, view->backend)->mishandles_values) {
        return NULL;
    }
    InlineData *start = ARENA_NEW(arena, InlineData);
    LIST_PUSH(arena, &start->variables, variable);
    size_t position = 0;
    for (const MapEntry *entry; (entry = map_next(graphs, &position)); start->row_count++) {
        LIST_PUSH(arena, &start->cells, term_iri(entry->key));
    }
    return start;
}

static Pattern *record_sets_of(const Context *context, const View *view, Term record_set)
{
    Arena *arena = context->planner->arena;
    Term version = new_variable_term(context, "v");
    TriplePatterns triples = {0};
    add_triple(arena, &triples, term_iri(view->dataset->iri), EVO "hasInstantiation", version);
    add_triple(arena, &triples, version, EVO "hasRecordSet", record_set);
    Term dictionary = term_iri(planner_backend(context->planner, view->backend)->dictionary);
    return clause_graph(arena, dictionary, triples.items, triples.count);
}

/* One request for all members, which gives each match once and names the graphs that it lies in. */
static Subplan *read_all_members(const Context *context, const View *view, const Atoms *atoms,
                                 bool is_one_graph_each, Slices *graph_variables)
{
    Arena *arena = context->planner->arena;
    PartialQuery partial = partial_query_new(arena, view, atoms);
    TriplePatterns triples = stored_triples(context, view, atoms);
    Expressions filters = {0};
    size_t first_graph = graph_variables->count;
    size_t stride = is_one_graph_each ? triples.count : 1;
    for (size_t i = 0; i < triples.count; i += stride) {
        Term graph = new_variable_term(context, view->kind == VIEW_RECORDS ? "rs" : "g");
        Expression *filter = is_listed_once(view) ? NULL : pick_graphs(arena, view, graph.value);
        if (filter) {
            LIST_PUSH(arena, &filters, filter);
        } else if (is_listed_once(view)) {
            LIST_PUSH(arena, &partial.elements, record_sets_of(context, view, graph));
        }
        LIST_PUSH(arena, &partial.elements, clause_graph(arena, graph, &triples.items[i], stride));
        LIST_PUSH(arena, &partial.variables, graph.value);
        LIST_PUSH(arena, graph_variables, graph.value);
    }
    RemoteQuery remote = {.requirements = requirements_of(view),
                          .elements = partial.elements,
                          .filters = filters,
                          .bindable = partial.variables};
    remote.requirements.is_open = true;
    remote.start = graphs_to_start_from(context, view, atoms, graph_variables->items[first_graph]);
    return remote_subplan(context->planner, &remote, partial.variables, partial.variables,
                          partial.estimate);
}

/* Takes up to `count` atoms out of `rest`: each the most selective of those that share a variable
 * with `known`, to which it adds its own. */
static Atoms take_connected(Arena *arena, const View *view, Atoms *rest, size_t count,
                            Slices *known)
{
    Atoms taken = {0};
    Slices own = {0};
    while (rest->count && taken.count < count) {
        size_t best = 0;
        double best_cost = INFINITY;
        bool is_best_connected = false;
        for (size_t i = 0; i < rest->count; i++) {
            Slices variables = atoms_variables(arena, &rest->items[i], 1);
            bool is_connected = slices_contain_any(&variables, taken.count ? &own : known);
            double cost = estimate_atom(view, &rest->items[i]) * (is_connected ? 1 : 1e12);
            if (cost < best_cost) {
                best = i;
                best_cost = cost;
                is_best_connected = is_connected;
            }
        }
        if (taken.count && !is_best_connected) {
            break;
        }
        LIST_PUSH(arena, &taken, rest->items[best]);
        rest->items[best] = rest->items[--rest->count];
        own = atoms_variables(arena, taken.items, taken.count);
    }
    slices_add_all(arena, known, &own);
    return taken;
}

static bool wants_first_rows(const Query *query)
{
    return query->form == QUERY_ASK ||
           (query->limit <= MOST_FIRST_ROWS && !query->order_by.count && !query_is_grouped(query));
}

static size_t atoms_in_a_request(const Planner *planner, const View *view)
{
    /* The start of their names does not tell these parts from those of other named graphs. */
    if (view->dataset->has_named_graphs && view->expansion->graphs.count > MOST_LISTED_GRAPHS) {
        return 1;
    }
    if (view->expansion->graphs.count <= MOST_LISTED_GRAPHS) {
        return MOST_ATOMS_IN_SHARED_PARTS;
    }
    /* Each change leaves a copy on about half the levels of the tree of parts. */
    double levels = log2((double)view->dataset->versions.count);
    double stored = view->size + (double)view->dataset->changed_triples * levels / 2;
    double most_copies =
        wants_first_rows(planner->query) ? MOST_COPIES_FOR_FIRST_ROWS : MOST_COPIES_TO_COMBINE;
    return stored > most_copies * view->size ? 1 : MOST_ATOMS_IN_SHARED_PARTS;
}

static bool has_one_graph_each(const View *view)
{
    for (size_t i = 0; i < view->graphs.count; i++) {
        TRY(view->graphs.items[i].count <= 1);
    }
    return true;
}

static Subplan *read_members(const Context *context, const View *view, const Atoms *atoms)
{
    Planner *planner = context->planner;
    Slices graphs = {0};
    /* All the triples of a match then lie in one graph, so there are no combinations to list. */
    if (has_one_graph_each(view)) {
        Subplan *subplan = read_all_members(context, view, atoms, true, &graphs);
        return subplan_expand_versions(planner, subplan, &graphs, view->expansion, view->keys);
    }
    VersionExpansion *pruning = ARENA_NEW(planner->arena, VersionExpansion);
    *pruning = (VersionExpansion){.graphs = view->expansion->graphs, .only_prunes = true};
    Atoms rest = {0};
    Slices known = {0};
    LIST_APPEND(planner->arena, &rest, atoms);
    Subplan *subplan = subplan_unit(planner);
    while (rest.count && planner_ok(planner)) {
        if (graphs.count) {
            Slices so_far = {graphs.items, graphs.count, 0};
            subplan = subplan_expand_versions(planner, subplan, &so_far, pruning, view->keys);
        }
        Atoms next =
            take_connected(planner->arena, view, &rest, atoms_in_a_request(planner, view), &known);
        subplan =
            subplan_join(context, subplan, read_all_members(context, view, &next, false, &graphs));
    }
    return subplan_expand_versions(planner, subplan, &graphs, view->expansion, view->keys);
}

static Subplan *read_atoms(const Context *context, const View *view, const Atoms *atoms)
{
    Arena *arena = context->planner->arena;
    bool is_empty = view->expansion
                        ? !view->expansion->version && view->expansion->graphs.count == 0
                        : view->kind != VIEW_LIVE && view->graphs.items[0].count == 0;
    for (size_t i = 0; i < atoms->count; i++) {
        /* No triple has a literal there, and some stores refuse to be asked. */
        is_empty |= atoms->items[i].subject.kind == TERM_LITERAL && !atoms->items[i].path;
    }
    if (is_empty) {
        Slices variables = atoms_variables(arena, atoms->items, atoms->count);
        if (view->keys) {
            slices_add_all(arena, &variables, &view->keys->variables);
        }
        return subplan_empty(context->planner, &variables);
    }
    return view->keys ? read_members(context, view, atoms) : read_one_graph(context, view, atoms);
}

/* Each atom is four or five triple patterns here, and the time that some stores take to order
 * a join grows so fast with those that a few atoms would stall it. */
static void read_records_in_pairs(const Context *context, const View *view, const Atoms *atoms,
                                  Subplans *operands)
{
    Planner *planner = context->planner;
    Atoms rest = {0};
    Slices known = {0};
    LIST_APPEND(planner->arena, &rest, atoms);
    while (rest.count && planner_ok(planner)) {
        Atoms pair = take_connected(planner->arena, view, &rest, 2, &known);
        Subplan *subplan = read_atoms(context, view, &pair);
        if (subplan->remote) {
            RemoteQuery closed = *subplan->remote;
            closed.is_compound = true;
            subplan = remote_subplan(planner, &closed, subplan->variables, subplan->always_bound,
                                     subplan->estimate);
        }
        LIST_PUSH(planner->arena, operands, subplan);
    }
}

void match_stored(const Context *context, const View *view, const Atoms *atoms, Subplans *operands)
{
    if (view->kind == VIEW_RECORDS && remote_can_grow(context->planner) &&
        planner_dialect(context->planner, view->backend)->orders_joins_slowly) {
        read_records_in_pairs(context, view, atoms, operands);
        return;
    }
    /* A join of parts would pair the matches in each named graph with those in every other, so each
     * atom is given its graph's name first. */
    bool would_cross_graphs =
        view->expansion && view->expansion->is_over_graphs && !has_one_graph_each(view);
    size_t stride = remote_can_grow(context->planner) && !would_cross_graphs ? atoms->count : 1;
    for (size_t i = 0; i < atoms->count; i += stride) {
        LIST_PUSH(context->planner->arena, operands,
                  read_atoms(context, view, &(Atoms){&atoms->items[i], stride, 0}));
    }
}
