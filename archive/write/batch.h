/* A transaction's writes on their way to the store: bulk loads, and a queue of update operations,
 * each of which must start its WHERE clause with writer_guard().
 *
 * The journal's new notes go ahead of any write, and loads end before the queue is sent. */
#pragma once

#include "archive/write/journal.h"

#define LONGEST_QUEUE (4 * MIB)

typedef struct {
    Writer *writer;
    Journal journal;
    bool is_open;        /* For writes. The transaction sets it. */
    bool keeps_together; /* Operations go in one request if they fit, even where two are quicker. */
    Loader *loader;
    bool is_loading;
    Buffer queue;
    size_t queued_triples;
} WriteBatch;

WriteBatch batch_new(Writer *writer);

/* Loads a stored triple into a graph that the journal covers. */
bool batch_load(WriteBatch *batch, Slice graph, const Triple *stored, Error *error);

/* Starts another operation, which the caller appends to the buffer. */
Buffer *batch_next(WriteBatch *batch);

/* Ends a run of operations that belong in one request, and that spell out this many triples. */
bool batch_end_run(WriteBatch *batch, size_t triples, Error *error);

/* Queue the copying of one graph's triples, less those of `except`, if that is not empty; the
 * removal of a graph that is not registered, with its side records; and that of all the journal's
 * notes with one predicate. */
bool batch_copy(WriteBatch *batch, Slice from, Slice except, Slice to, Error *error);
bool batch_remove_graph(WriteBatch *batch, Slice graph, Error *error);
bool batch_remove_notes(WriteBatch *batch, Slice predicate, Error *error);

/* Sends the journal's new notes, if there are any, in a request of their own. */
bool batch_send_notes(WriteBatch *batch, Error *error);

/* Finishes the loads, and then sends the new notes and the queue in one request, which the store
 * must confirm. */
bool batch_flush(WriteBatch *batch, Error *error);

/* The same, but appends that request to `update`, for the caller to send and confirm. */
bool batch_take_request(WriteBatch *batch, Buffer *update, Error *error);

/* Whether no load is under way, and no operation waits. */
bool batch_is_confirmed(const WriteBatch *batch);

/* Forgets the notes, and what was not sent. */
void batch_reset(WriteBatch *batch);

void batch_free(WriteBatch *batch);
