/* Writing a dataset again in another layout or encoding, a state of one graph at a time. A version
 * of a dataset with one graph is its own only state. */
#include "archive/maintenance/maintenance.h"

#include "archive/commit/graph_states.h"
#include "archive/layout/change_graphs.h"
#include "archive/maintenance/quads.h"
#include "archive/model/graph_list.h"
#include "archive/model/names.h"
#include "archive/read/change_path.h"
#include "archive/transaction/edits.h"
#include "archive/transaction/registration.h"
#include "archive/transaction/transaction.h"
#include "archive/write/garbage.h"
#include "catalog/graph_state.h"
#include "rdf/vocabulary.h"

/* The states of one graph, by position. */
typedef struct {
    GraphStates registered;
    GraphStates converted;
} GraphHistory;

typedef struct {
    Writer *writer;
    Transaction *transaction;
    const Dataset *dataset;
    Layout layout;
    bool is_rewrite; /* Change sets and materialized graphs are written again too. */
    Slice generation;
    Map histories; /* By the graph's name, as a GraphHistory. */
    Slices retired;
    Triples retired_links;
    Arena arena;
} Conversion;

/* What the old generation said of a version. Its flags stay, as they are harmless without need. */
static void unregister_graphs(Conversion *conversion, const Version *old)
{
    DictionaryEdit *edit = &conversion->transaction->edit;
    version_list_graphs(&conversion->arena, conversion->dataset, old, &conversion->retired);
    for (size_t i = 0; i < old->parts.count; i++) {
        dictionary_edit_remove(edit, old->iri, DQ "part", term_iri(old->parts.items[i]));
    }
    if (old->record_set.length) {
        /* Queries that were planned for the reified layout join on this link. */
        LIST_PUSH(&conversion->arena, &conversion->retired_links,
                  (Triple){.subject = term_iri(old->iri),
                           .predicate = term_iri(SLICE(EVO "hasRecordSet")),
                           .object = term_iri(old->record_set)});
    }
    if (version_is_foreign(conversion->dataset, old)) {
        dictionary_edit_remove(edit, old->iri, DQ "adopted", term_boolean(true));
    }
}

/* Beside an adopted graph, the plain graphs of a change set hold the store's own blank nodes. */
static bool rewrite_changes(Conversion *conversion, const Version *version, const GraphState *state,
                            Content *content, Error *error)
{
    Writer *writer = conversion->writer;
    const ChangeSet *old = state->change_set;
    /* The change set lists them for a version that was committed as one graph. */
    Slice holder = slice_equal(state->iri, version->iri) ? old->iri : state->iri;
    Difference *difference = content_compare(writer, content, state->parent, error);
    TRY(difference);
    ChangeGraphs graphs =
        change_graphs_plan(&conversion->transaction->batch, &conversion->arena, difference);
    dictionary_edit_remove(&conversion->transaction->edit, holder, DQ "added",
                           term_iri(old->added));
    dictionary_edit_remove(&conversion->transaction->edit, holder, DQ "removed",
                           term_iri(old->removed));
    dictionary_edit_add(&conversion->transaction->edit, holder, DQ "added", term_iri(graphs.added));
    dictionary_edit_add(&conversion->transaction->edit, holder, DQ "removed",
                        term_iri(graphs.removed));
    LIST_PUSH(&conversion->arena, &conversion->retired, old->added);
    LIST_PUSH(&conversion->arena, &conversion->retired, old->removed);
    bool ok = change_graphs_write(&conversion->transaction->batch, &graphs, difference, error);
    difference_close(difference);
    return ok;
}

static bool rewrite_materialized(Conversion *conversion, const Version *version, TripleSet *lines,
                                 Error *error)
{
    Writer *writer = conversion->writer;
    Slice graph = graph_name_new(&conversion->arena, writer->dataset_iri, "materialized");
    journal_add_draft(&conversion->transaction->batch.journal, graph);
    dictionary_edit_remove(&conversion->transaction->edit, version->iri, DQ "materialized",
                           term_iri(version->materialized));
    dictionary_edit_add(&conversion->transaction->edit, version->iri, DQ "materialized",
                        term_iri(graph));
    LIST_PUSH(&conversion->arena, &conversion->retired, version->materialized);
    return load_stored(&conversion->transaction->batch, graph, lines, NULL, error);
}

static GraphHistory *find_history(Conversion *conversion, const Term *name)
{
    Arena *arena = &conversion->arena;
    Slice key = triple_key(arena, &(Triple){.subject = *name});
    GraphHistory *history = map_get(&conversion->histories, key);
    if (!history) {
        history = ARENA_NEW(arena, GraphHistory);
        history->registered = dataset_graph_states(arena, conversion->dataset, name);
        map_put(arena, &conversion->histories, key, history);
    }
    return history;
}

/* A state that only says that its graph is gone has no parts. An empty version from before its
 * dataset had named graphs has some, and the catalog knows it by them. */
static bool is_removal(const Dataset *dataset, const GraphState *state)
{
    return dataset->has_named_graphs && !state->triples && !state->parts.count;
}

static TripleSet *read_state(const VersionReader *reader, const GraphState *state, Error *error)
{
    return reader_read(reader, state && !is_removal(reader->dataset, state) ? state : NULL, error);
}

static bool write_state(Conversion *conversion, const GraphHistory *history, GraphState *state,
                        Content *content, Error *error)
{
    Transaction *transaction = conversion->transaction;
    Placement placement = {.layout = graph_state_layout(conversion->layout, state, state->position),
                           .generation = conversion->generation,
                           .earlier = &history->converted,
                           .registered = &history->registered,
                           .version = state,
                           .content = content};
    /* No later state is built on a snapshot, so many small graphs can share a request. */
    bool ok = transaction_plan_version(transaction, &placement, error) &&
              transaction_write_version(transaction, &placement, error) &&
              (placement.layout == LAYOUT_SNAPSHOT || batch_flush(&transaction->batch, error));
    placement_free(&placement);
    return ok;
}

static bool convert_state(Conversion *conversion, const Version *version, const GraphState *old,
                          Error *error)
{
    Writer *writer = conversion->writer;
    const Dataset *dataset = conversion->dataset;
    GraphHistory *history = find_history(conversion, &old->graph);
    GraphState *new = ARENA_NEW(&conversion->arena, GraphState);
    *new = (GraphState){
        .iri = old->iri,
        .label = old->label,
        .position = old->position,
        .parent = old->parent ? history->converted.items[old->parent->position] : NULL,
        .change_set = old->change_set,
        .triples = old->triples,
        .graph = old->graph,
    };
    VersionReader reader = writer_reader(writer);
    Content content = {.whole = read_state(&reader, old, error)};
    bool needs_changes =
        old->change_set && (conversion->is_rewrite || !change_set_is_exact(dataset, version));
    bool needs_copy = conversion->is_rewrite && old->materialized.length;
    bool ok = content.whole &&
              (!needs_changes || rewrite_changes(conversion, version, old, &content, error)) &&
              (!needs_copy || rewrite_materialized(conversion, old, content.whole, error)) &&
              (is_removal(dataset, old) || write_state(conversion, history, new, &content, error));
    content_remember(writer, &content, old->iri);
    LIST_PUSH(&conversion->arena, &history->converted, new);

    unregister_graphs(conversion, old);
    register_graphs(&conversion->transaction->edit, new);
    return ok;
}

static bool convert_version(Conversion *conversion, const Version *version, Error *error)
{
    GraphStates states = version_new_states(&conversion->arena, version);
    for (size_t i = 0; i < states.count; i++) {
        TRY(convert_state(conversion, version, states.items[i], error));
    }
    return true;
}

static void replace_generation(Conversion *conversion)
{
    const Dataset *dataset = conversion->dataset;
    DictionaryEdit *edit = &conversion->transaction->edit;
    Slice iri = dataset->iri;
    if (conversion->layout != dataset->layout) {
        dictionary_edit_remove(edit, iri, DQ "layout",
                               term_string(slice_of(layout_name(dataset->layout))));
        dictionary_edit_add(edit, iri, DQ "layout",
                            term_string(slice_of(layout_name(conversion->layout))));
    }
    dictionary_edit_remove(edit, iri, DQ "generation", term_string(dataset->generation));
    dictionary_edit_add(edit, iri, DQ "generation", term_string(conversion->generation));
    if (dataset->is_adopted) {
        dictionary_edit_remove(edit, iri, DQ "adopted", term_boolean(true));
    }
}

static bool convert(Conversion *conversion, Error *error)
{
    Writer *writer = conversion->writer;
    const Versions *versions = &conversion->dataset->versions;
    /* An earlier conversion may have left links to record sets, which would be in force again. */
    TRY(conversion->layout != LAYOUT_REIFIED || writer_collect_all_garbage(writer, error));
    Transaction *transaction = conversion->transaction = transaction_begin(writer, error);
    TRY(transaction && transaction_journal(transaction, error));
    transaction->edit.alters_versions = true;
    conversion->generation = token_new(&conversion->arena);
    replace_generation(conversion);
    for (size_t i = 0; i < versions->count; i++) {
        writer_show_progress(writer, "converting", i, versions->count);
        TRY(convert_version(conversion, versions->items[i], error));
    }
    return garbage_add(&conversion->transaction->batch, &conversion->transaction->edit,
                       &conversion->retired, &conversion->retired_links, error) &&
           transaction_publish(transaction, error);
}

static bool run_conversion(Writer *writer, Layout layout, bool is_rewrite, Error *error)
{
    Conversion conversion = {
        .writer = writer, .dataset = writer->dataset, .layout = layout, .is_rewrite = is_rewrite};
    bool ok = convert(&conversion, error);
    transaction_end(conversion.transaction);
    arena_free(&conversion.arena);
    return ok;
}

static bool check_layout(const Writer *writer, Layout layout, Error *error)
{
    return layout != LAYOUT_REIFIED || !writer->dataset->has_named_graphs ||
           FAIL(error, ERROR_CONFLICT,
                "\"%s\" has named graphs, which the reified layout cannot hold; choose --layout "
                "packed or snapshot",
                writer->dataset_name.data);
}

bool maintenance_convert(Writer *writer, Layout layout, Error *error)
{
    TRY(check_layout(writer, layout, error));
    if (layout == writer->dataset->layout && !writer->dataset->is_adopted) {
        return FAIL(error, ERROR_CONFLICT, "\"%s\" has the %s layout already",
                    writer->dataset_name.data, layout_name(layout));
    }
    return run_conversion(writer, layout, false, error);
}

/* The graphs that a version changed, as they were before it or as they are in it. */
static TripleSet *read_changed_graphs(const VersionReader *reader, const Version *version,
                                      bool is_before, Error *error)
{
    if (!version->has_named_graphs) {
        return reader_read(reader, is_before ? version->parent : version, error);
    }
    TripleSet *quads = triple_set_new_whole(reader->config);
    for (size_t i = 0; i < version->new_states.count; i++) {
        const GraphState *state = version->new_states.items[i];
        TripleSet *triples = read_state(reader, is_before ? state->parent : state, error);
        bool ok = triples && quads_add_graph(quads, triples, &state->graph, error);
        triple_set_free(triples);
        if (!ok) {
            triple_set_free(quads);
            return NULL;
        }
    }
    return quads;
}

/* A change set's graph has a fixed name, so it is rewritten where it is. */
static bool rewrite_simple_changes(Writer *writer, const Version *version, Error *error)
{
    VersionReader reader = writer_reader(writer);
    TripleSet *before = read_changed_graphs(&reader, version, true, error);
    TripleSet *after = before ? read_changed_graphs(&reader, version, false, error) : NULL;
    Difference *difference =
        after ? difference_between(writer->config, before, after, error) : NULL;
    triple_set_free(before);
    triple_set_free(after);
    Slice graph = version->change_set->iri;
    Transaction *transaction = difference ? transaction_begin(writer, error) : NULL;
    bool ok = transaction && transaction_journal(transaction, error) &&
              typed_changes_remove(&transaction->batch, graph, false, error);
    if (ok) {
        GraphEditor editor = typed_changes_start(&transaction->batch, graph, difference);
        ok =
            graph_editor_finish(&editor, simple_changes_write(&editor, difference, error), error) &&
            transaction_publish_in_place(transaction, error);
    }
    transaction_end(transaction);
    difference_close(difference);
    return ok;
}

bool maintenance_rewrite(Writer *writer, Layout layout, Error *error)
{
    const Dataset *dataset = writer->dataset;
    TRY(check_layout(writer, layout, error));
    writer->encoding = writer->profile;
    for (size_t i = 0; dataset->has_typed_changes && i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        writer_show_progress(writer, "rewriting change sets", i, dataset->versions.count);
        TRY(!version->change_set || rewrite_simple_changes(writer, version, error));
    }
    /* Running queries join on the old links to record sets, which cannot stand beside new ones. */
    if (layout == LAYOUT_REIFIED && dataset->layout == LAYOUT_REIFIED) {
        return run_conversion(writer, LAYOUT_SNAPSHOT, true, error) &&
               run_conversion(writer, layout, false, error);
    }
    return run_conversion(writer, layout, true, error);
}

bool maintenance_allow_named_graphs(Writer *writer, bool is_union_default, Error *error)
{
    const Dataset *dataset = writer->dataset;
    const char *name = writer->dataset_name.data;
    if (dataset->layout == LAYOUT_REIFIED) {
        return FAIL(error, ERROR_CONFLICT,
                    "\"%s\" has the reified layout, which cannot hold named graphs; add --layout "
                    "packed or --layout snapshot to store it again first",
                    name);
    }
    if (dataset->is_adopted) {
        return FAIL(error, ERROR_CONFLICT,
                    "\"%s\" has adopted graphs, which a dataset with named graphs cannot have; add "
                    "--layout packed or --layout snapshot to copy them first",
                    name);
    }
    Arena arena = {0};
    Delta delta = {0};
    Triple format = {.subject = term_iri(dataset->iri), .predicate = term_iri(SLICE(DQ "format"))};
    if (!dataset->has_named_graphs) {
        format.object = term_integer(&arena, ARCHIVE_ONE_GRAPH);
        LIST_PUSH(&arena, &delta.removed, format);
        format.object = term_integer(&arena, ARCHIVE_NAMED_GRAPHS);
        LIST_PUSH(&arena, &delta.added, format);
    }
    if (is_union_default) {
        LIST_PUSH(&arena, &delta.added,
                  (Triple){.subject = term_iri(dataset->iri),
                           .predicate = term_iri(SLICE(DQ "unionDefault")),
                           .object = term_boolean(true)});
    }
    bool ok = writer_edit_dictionary(writer, &delta, error);
    arena_free(&arena);
    return ok;
}
