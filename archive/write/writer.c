#include "archive/write/writer.h"

#include <assert.h>
#include <stdlib.h>

void writer_close(Writer *writer)
{
    if (!writer) {
        return;
    }
    assert(!writer->has_transaction);
    lease_release(writer->lease);
    catalog_release(writer->catalog);
    triple_set_free(writer->cached_triples);
    buffer_free(&writer->cached_iri);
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

Slice writer_guard(const Writer *writer)
{
    return lease_guard(writer->lease);
}

Layout writer_layout(const Writer *writer)
{
    if (writer->dataset) {
        return writer->dataset->layout;
    }
    return writer->options.has_layout ? writer->options.layout : LAYOUT_PACKED;
}

Slice writer_generation(const Writer *writer)
{
    return writer->dataset ? writer->dataset->generation : writer->first_generation;
}

bool writer_has_typed_changes(const Writer *writer)
{
    return writer->dataset ? writer->dataset->has_typed_changes
                           : !writer->options.omits_typed_changes;
}

bool writer_has_named_graphs(const Writer *writer)
{
    return writer->dataset ? writer->dataset->has_named_graphs
                           : writer->options.has_named_graphs || writer->options.is_union_default;
}

History history_of_writer(Arena *arena, const Writer *writer)
{
    return (History){arena, writer->runtime, writer->task, writer->catalog,
                     .dataset = writer->dataset};
}

bool writer_check_certain(const Writer *writer, Error *error)
{
    return !writer->is_in_doubt ||
           FAIL(error, ERROR_CONFLICT, "this writer's last change may or may not have been made");
}
