/* Writing a dataset again in another layout or encoding. */
#include "archive/maintenance/maintenance.h"

#include "archive/layout/change_graphs.h"
#include "archive/model/graph_list.h"
#include "archive/model/names.h"
#include "archive/read/change_path.h"
#include "archive/transaction/edits.h"
#include "archive/transaction/registration.h"
#include "archive/transaction/transaction.h"
#include "archive/write/garbage.h"
#include "rdf/vocabulary.h"

typedef struct {
    Writer *writer;
    Transaction *transaction;
    const Dataset *dataset;
    Layout layout;
    bool is_rewrite; /* Change sets and materialized graphs are written again too. */
    Slice generation;
    Versions converted;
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
static bool rewrite_changes(Conversion *conversion, const Version *version, Content *content,
                            Error *error)
{
    Writer *writer = conversion->writer;
    const ChangeSet *old = version->change_set;
    Difference *difference = content_compare(writer, content, version->parent, error);
    TRY(difference);
    ChangeGraphs graphs =
        change_graphs_plan(&conversion->transaction->batch, &conversion->arena, difference);
    dictionary_edit_remove(&conversion->transaction->edit, old->iri, DQ "added",
                           term_iri(old->added));
    dictionary_edit_remove(&conversion->transaction->edit, old->iri, DQ "removed",
                           term_iri(old->removed));
    dictionary_edit_add(&conversion->transaction->edit, old->iri, DQ "added",
                        term_iri(graphs.added));
    dictionary_edit_add(&conversion->transaction->edit, old->iri, DQ "removed",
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

static bool convert_version(Conversion *conversion, const Version *old, Error *error)
{
    Writer *writer = conversion->writer;
    Version *new = ARENA_NEW(&conversion->arena, Version);
    *new =
        (Version){.iri = old->iri,
                  .label = old->label,
                  .position = old->position,
                  .parent = old->parent ? conversion->converted.items[old->parent->position] : NULL,
                  .change_set = old->change_set,
                  .triples = old->triples};
    VersionReader reader = writer_reader(writer);
    Content content = {.whole = reader_read(&reader, old, error)};
    Placement placement = {.layout = conversion->layout,
                           .generation = conversion->generation,
                           .earlier = &conversion->converted,
                           .registered = &conversion->dataset->versions,
                           .version = new,
                           .content = &content};
    bool needs_changes = old->change_set &&
                         (conversion->is_rewrite || !change_set_is_exact(conversion->dataset, old));
    bool needs_copy = conversion->is_rewrite && old->materialized.length;
    bool ok = content.whole &&
              (!needs_changes || rewrite_changes(conversion, old, &content, error)) &&
              (!needs_copy || rewrite_materialized(conversion, old, content.whole, error)) &&
              transaction_plan_version(conversion->transaction, &placement, error) &&
              transaction_write_version(conversion->transaction, &placement, error) &&
              batch_flush(&conversion->transaction->batch, error);
    placement_free(&placement);
    content_remember(writer, &content, old->iri);
    LIST_PUSH(&conversion->arena, &conversion->converted, new);

    unregister_graphs(conversion, old);
    register_graphs(&conversion->transaction->edit, new);
    return ok;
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

bool maintenance_convert(Writer *writer, Layout layout, Error *error)
{
    if (layout == writer->dataset->layout) {
        return FAIL(error, ERROR_CONFLICT, "\"%s\" has the %s layout already",
                    writer->dataset_name.data, layout_name(layout));
    }
    return run_conversion(writer, layout, false, error);
}

/* A change set's graph has a fixed name, so it is rewritten where it is. */
static bool rewrite_simple_changes(Writer *writer, const Version *version, Error *error)
{
    VersionReader reader = writer_reader(writer);
    TripleSet *before = reader_read(&reader, version->parent, error);
    TripleSet *after = before ? reader_read(&reader, version, error) : NULL;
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
