#include "archive/write/writer.h"

#include "archive/model/names.h"
#include "archive/model/side_record.h"
#include "archive/write/garbage.h"
#include "archive/write/graph_edit.h"
#include "base/memory.h"
#include "catalog/dictionary.h"
#include "store/sparql.h"

#include <stdlib.h>

static bool check_is_ours(const Dataset *dataset, Error *error)
{
    if (dataset->is_original) {
        return FAIL(error, ERROR_FORBIDDEN,
                    "\"%.*s\" was written by the original DIACHRON and is read-only; export its "
                    "versions and import them under a new name",
                    SLICE_ARGS(dataset->name));
    }
    return dataset->is_in_store ||
           FAIL(error, ERROR_FORBIDDEN,
                "\"%.*s\" is described by the settings and is read-only; edit the file that "
                "`adopted` names",
                SLICE_ARGS(dataset->name));
}

static bool aim_at_new(Writer *writer, Slice name, Error *error)
{
    Slice prefix = writer->config->iri_prefix;
    Buffer decoded = buffer_new(name.length + 1);
    bool is_iri = slice_starts_with(name, prefix) &&
                  slice_find(prefix, SLICE(":")) != SLICE_NOT_FOUND &&
                  buffer_append_percent_decoded(&decoded, slice_drop(name, prefix.length));
    writer->dataset_name = arena_copy(&writer->arena, is_iri ? buffer_slice(&decoded) : name);
    writer->dataset_iri = name_iri(&writer->arena, prefix, "", writer->dataset_name);
    buffer_free(&decoded);
    TRY(name_check("dataset name", writer->dataset_name, error));
    if (slice_find(writer->dataset_name, SLICE("/")) != SLICE_NOT_FOUND) {
        return FAIL(
            error, ERROR_INPUT,
            "the dataset name \"%.*s\" holds a \"/\", which parts a dataset from its version",
            SLICE_ARGS(name));
    }
    return catalog_check_new_dataset(writer->catalog, writer->dataset_name, writer->dataset_iri,
                                     error);
}

/* Finds the dataset's IRI and its backend, which must be known before the lease can be taken. */
static bool aim(Writer *writer, Slice name, Error *error)
{
    const WriterOptions *options = &writer->options;
    TRY(!options->backend.length ||
        config_find_backend(writer->config, options->backend, &writer->backend, error));
    const Dataset *dataset =
        runtime_find_dataset(writer->runtime, writer->task, name, &writer->catalog, error);
    if (!dataset) {
        return options->may_create && error->kind == ERROR_NOT_FOUND &&
               aim_at_new(writer, name, error);
    }
    if (options->backend.length && writer->backend != dataset->backend) {
        return FAIL(error, ERROR_CONFLICT, "\"%.*s\" already lives on \"%s\", not on \"%.*s\"",
                    SLICE_ARGS(dataset->name),
                    writer->config->backends.items[dataset->backend].name.data,
                    SLICE_ARGS(options->backend));
    }
    writer->backend = dataset->backend;
    writer->dataset_name = arena_copy(&writer->arena, dataset->name);
    writer->dataset_iri = arena_copy(&writer->arena, dataset->iri);
    return check_is_ours(dataset, error);
}

static bool check_options(const Writer *writer, Error *error)
{
    const Dataset *dataset = writer->dataset;
    const WriterOptions *options = &writer->options;
    const char *name = writer->dataset_name.data;
    if (!dataset) {
        return options->may_create ||
               FAIL(error, ERROR_NOT_FOUND, "the dataset \"%s\" has just been dropped", name);
    }
    if (options->has_layout && options->layout != dataset->layout) {
        return FAIL(error, ERROR_CONFLICT,
                    "\"%s\" has the %s layout; `diachron convert %s --layout %s` changes that",
                    name, layout_name(dataset->layout), name, layout_name(options->layout));
    }
    return !(options->omits_typed_changes && dataset->has_typed_changes) ||
           FAIL(error, ERROR_CONFLICT,
                "\"%s\" has typed changes; only its first commit could turn them off", name);
}

static bool start(Writer *writer, Slice name, Error *error)
{
    TRY(aim(writer, name, error));
    const BackendConfig *backend = &writer->config->backends.items[writer->backend];
    if (backend->read_only) {
        return FAIL(error, ERROR_FORBIDDEN, "the backend \"%s\" is read-only", backend->name.data);
    }
    writer->store = runtime_store(writer->runtime, writer->backend);
    writer->dictionary = backend->dictionary;
    writer->first_generation = token_new(&writer->arena);
    writer->journal.subject =
        name_iri(&writer->arena, writer->dataset_iri, "/writer/", SLICE("journal"));
    LeaseTarget target = {writer->config, writer->store, writer->dictionary, writer->dataset_iri,
                          writer->dataset_name};
    return (writer->profile = store_profile(writer->store, writer->task, error)) &&
           (writer->lease = lease_take(&target, writer->task, error)) &&
           writer_refresh(writer, error) && journal_recover(writer, error) &&
           check_options(writer, error);
}

Writer *writer_open(Runtime *runtime, Task *task, Slice dataset, const WriterOptions *options,
                    Error *error)
{
    Writer *writer = memory_allocate(1, sizeof *writer);
    *writer = (Writer){runtime, task, runtime_config(runtime), *options, .queue = sparql_new()};
    if (!start(writer, dataset, error)) {
        writer_close(writer);
        return NULL;
    }
    *error = (Error){0};
    return writer;
}

void writer_close(Writer *writer)
{
    if (!writer) {
        return;
    }
    journal_roll_back(writer);
    loader_free(writer->loader);
    lease_release(writer->lease);
    catalog_release(writer->catalog);
    triple_set_free(writer->last_lines);
    buffer_free(&writer->queue);
    arena_free(&writer->journal.arena);
    arena_free(&writer->arena);
    free(writer);
}

bool writer_refresh(Writer *writer, Error *error)
{
    const Catalog *catalog = runtime_refresh(writer->runtime, writer->task, writer->backend, error);
    TRY(catalog);
    catalog_release(writer->catalog);
    writer->catalog = catalog;
    writer->dataset = NULL;
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        if (dataset->backend == writer->backend && slice_equal(dataset->iri, writer->dataset_iri)) {
            if (dataset->failure) {
                *error = *dataset->failure;
                return false;
            }
            writer->dataset = dataset;
        }
    }
    return true;
}

Runtime *writer_runtime(const Writer *writer)
{
    return writer->runtime;
}

Store *writer_store(const Writer *writer)
{
    return writer->store;
}

Task *writer_task(const Writer *writer)
{
    return writer->task;
}

Slice writer_dataset_iri(const Writer *writer)
{
    return writer->dataset_iri;
}

const Catalog *writer_catalog(const Writer *writer)
{
    return writer->catalog;
}

const Dataset *writer_dataset(const Writer *writer)
{
    return writer->dataset;
}

VersionReader writer_reader(const Writer *writer)
{
    return (VersionReader){writer->config, writer->store, writer->task, writer->dataset};
}

void writer_show_progress(const Writer *writer, const char *stage, uint64_t done, uint64_t total)
{
    if (writer->options.show_progress) {
        writer->options.show_progress(stage, done, total);
    }
}

static bool is_about_name(const Writer *writer, const Triple *triple)
{
    return iri_lies_under(triple->subject.value, writer->dataset_iri, BRANCH_SEGMENT) ||
           iri_lies_under(triple->subject.value, writer->dataset_iri, TAG_SEGMENT) ||
           slice_equal(triple->predicate.value, SLICE(DQ "branch")) ||
           slice_equal(triple->predicate.value, SLICE(DQ "tag"));
}

static void take_statements(const Writer *writer, DictionaryEdit *entry, const Triples *from,
                            Triples *to)
{
    for (size_t i = 0; from && i < from->count; i++) {
        LIST_PUSH(entry->arena, to,
                  triple_to_stored(entry->arena, writer->profile, &from->items[i]));
        entry->alters_versions |= !is_about_name(writer, &from->items[i]);
    }
}

bool writer_edit_dictionary(Writer *writer, const Triples *removed, const Triples *added,
                            Error *error)
{
    if (!writer->dataset) {
        return FAIL(error, ERROR_NOT_FOUND, "\"%s\" has no version yet", writer->dataset_name.data);
    }
    Arena arena = {0};
    DictionaryEdit entry = {.arena = &arena, .alters_versions = !removed && !added};
    take_statements(writer, &entry, removed, &entry.removed);
    take_statements(writer, &entry, added, &entry.added);
    bool ok = entry_write(writer, &entry, error);
    arena_free(&arena);
    return ok;
}

static bool queue_edit(Writer *writer, const GraphEdit *edit, Error *error)
{
    GraphEditor editor =
        graph_editor_start(writer, edit->graph, edit->is_removal, edit->triples.count);
    bool ok = true;
    for (size_t i = 0; ok && i < edit->triples.count; i++) {
        ok = graph_editor_add(&editor, &edit->triples.items[i], error);
    }
    return graph_editor_finish(&editor, ok, error);
}

bool writer_edit_graphs(Writer *writer, const GraphEdit *edits, size_t count, Error *error)
{
    bool ok = true;
    writer->keeps_together = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = queue_edit(writer, &edits[i], error);
    }
    writer->keeps_together = false;
    return ok && writer_flush(writer, error) && journal_finish(writer, error);
}

Slice writer_guard(const Writer *writer)
{
    return lease_guard(writer->lease);
}

bool writer_confirm(Writer *writer, Error *error)
{
    return lease_confirm(writer->lease, writer->task, error);
}
