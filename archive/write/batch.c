#include "archive/write/batch.h"

#include "store/sparql.h"

Buffer *queue_next(Writer *writer)
{
    if (writer->queue.length) {
        buffer_append_text(&writer->queue, " ;\n");
    }
    return &writer->queue;
}

bool queue_end(Writer *writer, size_t triples, Error *error)
{
    writer->queued_triples += triples + 1;
    bool is_full = (writer->profile->has_slow_templates && !writer->keeps_together) ||
                   writer->queue.length > LONGEST_QUEUE ||
                   writer->queued_triples >= writer->profile->update_triples / 2;
    return !is_full || writer_flush(writer, error);
}

bool queue_copy(Writer *writer, Slice from, Slice except, Slice to, Error *error)
{
    Buffer *update = queue_next(writer);
    sparql_append(update, "INSERT { GRAPH $ { ?s ?p ?o } } WHERE { ~ GRAPH $ { ?s ?p ?o } ", to,
                  writer_guard(writer), from);
    if (except.length) {
        sparql_append(update, "FILTER NOT EXISTS { GRAPH $ { ?s ?p ?o } } ", except);
    }
    buffer_append_char(update, '}');
    return queue_end(writer, 0, error);
}

bool writer_take_queue(Writer *writer, Buffer *update, Error *error)
{
    TRY(lease_check(writer->lease, writer->task, error));
    TRY(!writer->loader || loader_flush(writer->loader, error));
    TRY(buffer_check(&writer->queue, "an update", error));
    if (journal_write_news(writer, update) && writer->queue.length) {
        buffer_append_text(update, " ;\n");
    }
    buffer_append(update, buffer_slice(&writer->queue));
    buffer_clear(&writer->queue);
    writer->queued_triples = 0;
    return true;
}

bool writer_flush(Writer *writer, Error *error)
{
    Buffer update = sparql_new();
    return writer_take_queue(writer, &update, error) &&
           (!update.length || lease_send_update(writer->lease, writer->task, &update, error));
}

void writer_abandon(Writer *writer)
{
    loader_free(writer->loader);
    writer->loader = NULL;
    buffer_clear(&writer->queue);
    writer->queued_triples = 0;
}
