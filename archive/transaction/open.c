#include "archive/transaction/open.h"

#include "archive/model/names.h"
#include "archive/transaction/transaction.h"
#include "base/memory.h"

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

static bool name_new_dataset(Writer *writer, Slice name, Error *error)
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
static bool locate_dataset(Writer *writer, Slice name, Error *error)
{
    const WriterOptions *options = &writer->options;
    TRY(!options->backend.length ||
        config_find_backend(writer->config, options->backend, &writer->backend, error));
    const Dataset *dataset =
        runtime_find_dataset(writer->runtime, writer->task, name, &writer->catalog, error);
    if (!dataset) {
        return options->may_create && error->kind == ERROR_NOT_FOUND &&
               name_new_dataset(writer, name, error);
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
    if ((options->has_named_graphs && !dataset->has_named_graphs) ||
        (options->is_union_default && !dataset->is_union_default)) {
        return FAIL(error, ERROR_CONFLICT, "\"%s\" has %s; `diachron convert %s %s` changes that",
                    name, dataset->has_named_graphs ? "a default graph of its own" : "one graph",
                    name, options->is_union_default ? "--union-default" : "--named-graphs");
    }
    return !(options->omits_typed_changes && dataset->has_typed_changes) ||
           FAIL(error, ERROR_CONFLICT,
                "\"%s\" has typed changes; only its first commit could turn them off", name);
}

static bool start(Writer *writer, Slice name, Error *error)
{
    TRY(locate_dataset(writer, name, error));
    const BackendConfig *backend = &writer->config->backends.items[writer->backend];
    if (backend->read_only) {
        return FAIL(error, ERROR_FORBIDDEN, "the backend \"%s\" is read-only", backend->name.data);
    }
    writer->store = runtime_store(writer->runtime, writer->backend);
    writer->dictionary = backend->dictionary;
    writer->first_generation = token_new(&writer->arena);
    writer->journal_iri =
        name_iri(&writer->arena, writer->dataset_iri, "/writer/", SLICE("journal"));
    LeaseTarget target = {writer->config, writer->store, writer->dictionary, writer->dataset_iri,
                          writer->dataset_name};
    return (writer->profile = store_profile(writer->store, writer->task, error)) &&
           (writer->lease = lease_take(&target, writer->task, error)) &&
           writer_refresh(writer, error) && transaction_recover(writer, error) &&
           check_options(writer, error);
}

Writer *writer_open(Runtime *runtime, Task *task, Slice dataset, const WriterOptions *options,
                    Error *error)
{
    Writer *writer = memory_allocate(1, sizeof *writer);
    *writer = (Writer){runtime, task, runtime_config(runtime), .options = *options,
                       .cached_iri = buffer_unbounded() /* One IRI. */};
    if (!start(writer, dataset, error)) {
        writer_close(writer);
        return NULL;
    }
    *error = (Error){0};
    return writer;
}
