#include "rewrite/match/view.h"

#include "rdf/vocabulary.h"
#include "rewrite/scope/graph_span.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Past this, a request does not name the parts of a union default graph. */
    MOST_PARTS_IN_UNION = 32,
};

static View *view_new(Planner *planner, ViewKind kind)
{
    View *view = ARENA_NEW(planner->arena, View);
    view->kind = kind;
    return view;
}

static View *view_over(Planner *planner, ViewKind kind, const View *inner)
{
    View *view = view_new(planner, kind);
    view->backend = inner->backend;
    view->dataset = inner->dataset;
    view->size = inner->size;
    LIST_PUSH(planner->arena, &view->inner, inner);
    return view;
}

static void add_row(Arena *arena, RowRanges *rows, size_t row)
{
    size_t last = rows->count - 1;
    if (rows->count && rows->items[last].first + rows->items[last].count == row) {
        rows->items[last].count++;
    } else {
        LIST_PUSH(arena, rows, (RowRange){row, 1});
    }
}

static RowRanges *rows_of_graph(Arena *arena, VersionExpansion *expansion, Slice graph)
{
    RowRanges *rows = map_get(&expansion->graphs, graph);
    if (!rows) {
        rows = ARENA_NEW(arena, RowRanges);
        map_put(arena, &expansion->graphs, graph, rows);
    }
    return rows;
}

static VersionExpansion *expansion_new(Arena *arena, const GraphLists *graphs)
{
    VersionExpansion *expansion = ARENA_NEW(arena, VersionExpansion);
    for (size_t row = 0; row < graphs->count; row++) {
        for (size_t i = 0; i < graphs->items[row].count; i++) {
            add_row(arena, rows_of_graph(arena, expansion, graphs->items[row].items[i]), row);
        }
    }
    return expansion;
}

static void note_version(Planner *planner, View *view, const Version *version)
{
    if (version) {
        view->size = fmax(view->size, (double)version->triples);
        view->has_surrogates |= version->has_surrogates;
        view->has_doubles |= view->dataset->is_adopted || view->dataset->is_original ||
                             properties_find(&version->properties, SLICE(DQ "hasDoubles"));
        planner->reads_blank_nodes |= version->has_blank_nodes;
    }
}

static bool has_several_graphs(const Family *family)
{
    const Term *first = &family->members[0].state.version->graph;
    for (size_t i = 1; i < family->count; i++) {
        if (!term_equal(&family->members[i].state.version->graph, first)) {
            return true;
        }
    }
    return false;
}

static View *view_of_storage(Planner *planner, ViewKind kind, const Family *family,
                             const GraphLists *graphs)
{
    View *view = view_new(planner, kind);
    view->dataset = family->members[0].dataset;
    view->backend = view->dataset->backend;
    view->graphs = *graphs;
    view->keys = family->keys;
    view->expansion = family->keys ? expansion_new(planner->arena, graphs) : NULL;
    for (size_t i = 0; i < family->count; i++) {
        scope_use_member(planner, &family->members[i]);
        note_version(planner, view, family->members[i].state.version);
        note_version(planner, view, family->members[i].before.version);
    }
    planner_use_dataset(planner, view->dataset);
    if (family->keys && has_several_graphs(family)) {
        view->expansion->is_over_graphs = true;
        view->size = 0;
        for (size_t i = 0; i < family->count; i++) {
            view->size += (double)family->members[i].state.version->triples;
        }
    }
    return view;
}

const View *view_of_difference(Planner *planner, const Family *family, const GraphLists *graphs)
{
    View *view = view_of_storage(planner, VIEW_PARTS, family, graphs);
    view->is_difference = true;
    return view;
}

/* A list of the graph, which must outlive it; an empty list if there is no such graph. */
static Slices only(const Slice *graph)
{
    return (Slices){(Slice *)graph, graph->length > 0, 0};
}

static const View *view_of_change_sets(Planner *planner, const Family *family)
{
    GraphLists graphs = {0};
    for (size_t i = 0; i < family->count; i++) {
        LIST_PUSH(planner->arena, &graphs, only(&family->members[i].change_set->iri));
    }
    /* Complex changes can be detected anew. */
    planner->plan->is_repeatable = false;
    return view_of_storage(planner, VIEW_PARTS, family, &graphs);
}

static const View *view_of_versions(Planner *planner, const Family *family, DeltaSide side)
{
    Arena *arena = planner->arena;
    const Dataset *dataset = family->members[0].dataset;
    GraphLists plain = {0};
    GraphLists records = {0};
    bool has_plain = false;
    bool has_records = false;
    for (size_t i = 0; i < family->count; i++) {
        const Version *version = member_state(&family->members[i], side)->version;
        if (version->is_incomplete) {
            planner_fail(planner, ERROR_QUERY, (Span){0},
                         "version \"%.*s\" of \"%.*s\" was archived as changes only "
                         "(evo:isFullyMaterialized is false), so its triples cannot be read",
                         SLICE_ARGS(version->label), SLICE_ARGS(dataset->name));
        }
        Slices graphs = version->parts;
        Slices record_set = {0};
        if (family->count == 1 && version->materialized.length && !dataset->is_original) {
            graphs = only(&version->materialized);
        } else if (dataset->layout == LAYOUT_REIFIED) {
            graphs = planner->query->without_schema ? (Slices){0} : only(&version->schema_set);
            record_set = only(&version->record_set);
        } else {
            planner_use_parts(planner, dataset);
        }
        LIST_PUSH(arena, &plain, graphs);
        LIST_PUSH(arena, &records, record_set);
        has_plain |= graphs.count > 0;
        has_records |= record_set.count > 0;
    }
    Views views = {0};
    if (has_records) {
        LIST_PUSH(arena, &views, view_of_storage(planner, VIEW_RECORDS, family, &records));
    }
    if (has_plain || !has_records) {
        LIST_PUSH(arena, &views, view_of_storage(planner, VIEW_PARTS, family, &plain));
    }
    return view_merge(planner, &views);
}

Family family_of_graph(Planner *planner, const Family *family, const Term *name)
{
    ScopeMember *members = ARENA_ARRAY(planner->arena, ScopeMember, family->count);
    for (size_t i = 0; i < family->count; i++) {
        scope_use_member(planner, &family->members[i]);
        members[i] = member_of_graph(planner->arena, &family->members[i], name);
    }
    return (Family){members, family->count, family->keys};
}

bool family_has_union(const Family *family)
{
    return family->members[0].state.version->has_named_graphs &&
           family->members[0].dataset->is_union_default;
}

static int compare_ranges(const void *a, const void *b)
{
    size_t first = ((const RowRange *)a)->first;
    size_t second = ((const RowRange *)b)->first;
    return (first > second) - (first < second);
}

/* Gives each part to the members of all the states that have it. */
static VersionExpansion *expansion_of_spans(Arena *arena, const GraphSpans *spans)
{
    VersionExpansion *expansion = ARENA_NEW(arena, VersionExpansion);
    for (size_t i = 0; i < spans->count; i++) {
        const Slices *parts = &spans->items[i]->member.state.version->parts;
        for (size_t j = 0; j < parts->count; j++) {
            RowRanges *rows = rows_of_graph(arena, expansion, parts->items[j]);
            LIST_APPEND(arena, rows, &spans->items[i]->rows);
        }
    }
    size_t position = 0;
    for (const MapEntry *entry; (entry = map_next(&expansion->graphs, &position));) {
        RowRanges *rows = entry->value;
        qsort(rows->items, rows->count, sizeof *rows->items, compare_ranges);
    }
    return expansion;
}

const View *view_of_union(Planner *planner, const Family *family, DeltaSide side,
                          const Map *skipped)
{
    Arena *arena = planner->arena;
    View *view = view_of_storage(planner, VIEW_PARTS, family, &(GraphLists){0});
    planner_use_parts(planner, view->dataset);
    GraphSpans all = graph_spans(arena, family->members, family->count, side);
    GraphSpans spans = {0};
    Slices parts = {0};
    for (size_t i = 0; i < all.count; i++) {
        const GraphState *state = all.items[i]->member.state.version;
        if (!map_contains(skipped, state->graph.value)) {
            note_version(planner, view, state);
            LIST_PUSH(arena, &spans, all.items[i]);
            LIST_APPEND(arena, &parts, &state->parts);
        }
    }
    LIST_PUSH(arena, &view->graphs, parts);
    if (family->keys || parts.count > MOST_PARTS_IN_UNION) {
        view->expansion = expansion_of_spans(arena, &spans);
    }
    if (view->expansion && !family->keys) {
        /* One row without a column: the expansion only drops the parts of other versions. */
        view->keys = ARENA_NEW(arena, InlineData);
        view->keys->row_count = 1;
    }
    /* These parts are not disjoint, unless they are of one state. */
    return spans.count > 1 ? view_over(planner, VIEW_MERGED, view) : view;
}

static const View *view_of_default_graphs(Planner *planner, const Family *family, DeltaSide side)
{
    if (family_has_union(family)) {
        return view_of_union(planner, family, side, &(Map){0});
    }
    Family states = family->members[0].state.version->has_named_graphs
                        ? family_of_graph(planner, family, &(Term){0})
                        : *family;
    return view_of_versions(planner, &states, side);
}

const View *view_of_family(Planner *planner, const Family *family, DeltaSide side)
{
    if (family->members[0].change_set) {
        return view_of_change_sets(planner, family);
    }
    const View *view = view_of_default_graphs(planner, family, side);
    const State *state = member_state(&family->members[0], side);
    if (!state->ontology) {
        return view;
    }
    View *inferred = view_over(planner, VIEW_INFERRED, view);
    inferred->ontology = ontology_get(planner, state->ontology, state->ontology_version);
    return inferred;
}

const View *view_of_version(Planner *planner, const Dataset *dataset, const Version *version)
{
    ScopeMember member = {.dataset = dataset, .state.version = version};
    return view_of_family(planner, &(Family){&member, 1, NULL}, SIDE_AFTER);
}

const View *view_of_live_graph(Planner *planner, size_t backend, Term graph)
{
    View *view = view_new(planner, VIEW_LIVE);
    view->backend = backend;
    view->graph = graph;
    view->has_doubles = true;
    bool is_dictionary = graph.kind == TERM_IRI &&
                         slice_equal(graph.value, planner_backend(planner, backend)->dictionary);
    planner->plan->reads[is_dictionary ? READS_LIVE_DICTIONARY : READS_LIVE_GRAPH] = true;
    planner->plan->is_repeatable = false;
    return view;
}

static const View *view_of_dictionaries(Planner *planner)
{
    Views views = {0};
    for (size_t i = 0; i < planner->options->catalog->backends.count; i++) {
        Term graph = term_iri(planner_backend(planner, i)->dictionary);
        LIST_PUSH(planner->arena, &views, view_of_live_graph(planner, i, graph));
    }
    return view_merge(planner, &views);
}

const View *view_of_virtual_graph(Planner *planner, Slice iri, Span span)
{
    if (slice_equal(iri, SLICE(DICTIONARY_ALIAS))) {
        return view_of_dictionaries(planner);
    }
    const Dataset *dataset = NULL;
    const Version *version = NULL;
    Error error = {0};
    if (!catalog_find_graph(planner->options->catalog, iri, &dataset, &version, &error)) {
        planner_fail_with(planner, &error, span);
    }
    return version ? view_of_version(planner, dataset, version) : NULL;
}

const View *view_merge(Planner *planner, const Views *views)
{
    if (views->count == 1) {
        return views->items[0];
    }
    View *merged = view_new(planner, VIEW_MERGED);
    merged->inner = *views;
    for (size_t i = 0; i < views->count; i++) {
        const View *view = views->items[i];
        merged->dataset = i == 0 || view->dataset == merged->dataset ? view->dataset : NULL;
        merged->size += view->size;
    }
    return merged;
}

const View *view_edit(Planner *planner, const View *view, const Delta *overlay, Term name)
{
    if (!overlay || overlay->added.count + overlay->removed.count == 0) {
        return view;
    }
    View *edited = view_over(planner, VIEW_EDITED, view);
    edited->overlay = overlay;
    edited->graph = name;
    planner->plan->is_repeatable = false;
    return edited;
}
