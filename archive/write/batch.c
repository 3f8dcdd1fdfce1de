#include "archive/write/batch.h"

#include "archive/model/names.h"
#include "archive/model/side_record.h"
#include "catalog/dictionary.h"
#include "store/sparql.h"

#include <assert.h>

enum {
    /* Removing this many graphs counts as much as the largest update that the store takes. */
    REMOVALS_PER_UPDATE = 128,
};

WriteBatch batch_new(Writer *writer)
{
    return (WriteBatch){writer, {.writer = writer}, .queue = sparql_new()};
}

bool batch_load(WriteBatch *batch, Slice graph, const Triple *stored, Error *error)
{
    assert(batch->is_open && journal_covers(&batch->journal, graph)); /* Invariants (2) and (4). */
    Writer *writer = batch->writer;
    TRY(batch_send_notes(batch, error) && lease_check(writer->lease, writer->task, error));
    if (!batch->loader) {
        TRY(batch->loader = loader_new(writer->store, writer->task, error));
    }
    batch->is_loading = true;
    return loader_add(batch->loader, graph, stored, error);
}

Buffer *batch_next(WriteBatch *batch)
{
    assert(batch->is_open);
    if (batch->queue.length) {
        buffer_append_text(&batch->queue, " ;\n");
    }
    return &batch->queue;
}

bool batch_end_run(WriteBatch *batch, size_t triples, Error *error)
{
    const StoreProfile *profile = batch->writer->profile;
    batch->queued_triples += triples + 1;
    bool is_full = (profile->has_slow_templates && !batch->keeps_together) ||
                   batch->queue.length > LONGEST_QUEUE ||
                   batch->queued_triples >= profile->update_triples / 2;
    return !is_full || batch_flush(batch, error);
}

bool batch_copy(WriteBatch *batch, Slice from, Slice except, Slice to, Error *error)
{
    Buffer *update = batch_next(batch);
    sparql_append(update, "INSERT { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } ", to,
                  writer_guard(batch->writer), from);
    if (except.length) {
        sparql_append(update, "FILTER NOT EXISTS { GRAPH $ { ?s ?p ?o } } ", except);
    }
    buffer_append_char(update, '}');
    return batch_end_run(batch, 0, error);
}

bool batch_remove_graph(WriteBatch *batch, Slice graph, Error *error)
{
    const Writer *writer = batch->writer;
    if (iri_lies_under(graph, writer->dataset_iri, CHANGES_SEGMENT)) {
        /* This name may be used again, so only the holder of the lease may empty it. */
        sparql_append(batch_next(batch),
                      "DELETE { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } }", graph,
                      writer_guard(writer), graph);
    } else if (iri_lies_under(graph, writer->dataset_iri, "/")) {
        Arena arena = {0};
        sparql_append(batch_next(batch), "DROP SILENT GRAPH $ ; DROP SILENT GRAPH $", graph,
                      side_graph(&arena, writer->dataset_iri, graph));
        arena_free(&arena);
    }
    return batch_end_run(batch, writer->profile->update_triples / REMOVALS_PER_UPDATE, error);
}

bool batch_remove_notes(WriteBatch *batch, Slice predicate, Error *error)
{
    const Writer *writer = batch->writer;
    sparql_append(batch_next(batch), "DELETE { GRAPH $ { $ $ ?o } } WHERE { ~ GRAPH $ { $ $ ?o } }",
                  writer->dictionary, writer->journal_iri, predicate, writer_guard(writer),
                  writer->dictionary, writer->journal_iri, predicate);
    return batch_end_run(batch, 0, error);
}

bool batch_send_notes(WriteBatch *batch, Error *error)
{
    Buffer update = sparql_new();
    return !journal_write_news(&batch->journal, &update) ||
           lease_send_update(batch->writer->lease, batch->writer->task, &update, error);
}

bool batch_take_request(WriteBatch *batch, Buffer *update, Error *error)
{
    assert(batch->is_open);
    TRY(lease_check(batch->writer->lease, batch->writer->task, error));
    TRY(!batch->is_loading || loader_flush(batch->loader, error));
    batch->is_loading = false;
    TRY(buffer_check(&batch->queue, "an update", error));
    if (journal_write_news(&batch->journal, update) && batch->queue.length) {
        buffer_append_text(update, " ;\n");
    }
    buffer_append(update, buffer_slice(&batch->queue));
    buffer_clear(&batch->queue);
    batch->queued_triples = 0;
    return true;
}

bool batch_flush(WriteBatch *batch, Error *error)
{
    Buffer update = sparql_new();
    return batch_take_request(batch, &update, error) &&
           (!update.length ||
            lease_send_update(batch->writer->lease, batch->writer->task, &update, error));
}

bool batch_is_confirmed(const WriteBatch *batch)
{
    return !batch->is_loading && !batch->queue.length;
}

void batch_reset(WriteBatch *batch)
{
    bool is_open = batch->is_open;
    batch_free(batch);
    *batch = batch_new(batch->writer);
    batch->is_open = is_open;
}

void batch_free(WriteBatch *batch)
{
    loader_free(batch->loader);
    buffer_free(&batch->queue);
    journal_free(&batch->journal);
}
