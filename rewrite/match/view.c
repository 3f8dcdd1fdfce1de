#include "rewrite/match/view.h"

#include "rdf/vocabulary.h"

#include <math.h>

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

const State *member_state(const ScopeMember *member, DeltaSide side)
{
    return side == SIDE_AFTER ? &member->state : &member->before;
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

static VersionExpansion *expansion_new(Arena *arena, const GraphLists *graphs)
{
    VersionExpansion *expansion = ARENA_NEW(arena, VersionExpansion);
    for (size_t row = 0; row < graphs->count; row++) {
        for (size_t i = 0; i < graphs->items[row].count; i++) {
            Slice graph = graphs->items[row].items[i];
            RowRanges *rows = map_get(&expansion->graphs, graph);
            if (!rows) {
                rows = ARENA_NEW(arena, RowRanges);
                map_put(arena, &expansion->graphs, graph, rows);
            }
            add_row(arena, rows, row);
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

const View *view_of_family(Planner *planner, const Family *family, DeltaSide side)
{
    if (family->members[0].change_set) {
        return view_of_change_sets(planner, family);
    }
    const View *view = view_of_versions(planner, family, side);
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

const View *view_edit(Planner *planner, const View *view, const Delta *overlay)
{
    if (!overlay || overlay->added.count + overlay->removed.count == 0) {
        return view;
    }
    View *edited = view_over(planner, VIEW_EDITED, view);
    edited->overlay = overlay;
    planner->plan->is_repeatable = false;
    return edited;
}
