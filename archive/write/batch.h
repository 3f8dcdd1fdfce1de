/* The inside of a Writer, and its queue of update operations, each under the writer's guard. */
#pragma once

#include "archive/read/version_reader.h"
#include "archive/write/journal.h"
#include "archive/write/lease.h"
#include "archive/write/writer.h"

struct Writer {
    Runtime *runtime;
    Task *task;
    const Config *config;
    WriterOptions options;
    size_t backend;
    Store *store;
    const StoreProfile *profile;
    const StoreProfile *encoding; /* NULL until writer_encoding() has settled it. */
    Slice dictionary;
    Slice dataset_iri;
    Slice dataset_name;
    Slice first_generation; /* For a dataset that is yet to be made. */
    Lease *lease;
    Journal journal;
    bool found_retired; /* When it was opened. */

    const Catalog *catalog;
    const Dataset *dataset;

    Loader *loader;
    Buffer queue; /* Operations that are not sent yet. */
    size_t queued_triples;
    bool keeps_together; /* They go in one request if they fit, even where two are quicker. */

    TripleSet *last_lines; /* All of the version at `last_position`, so that a run of commits need
                          not read back what it has just written. May be NULL. */
    size_t last_position;

    Arena arena;
};

/* Reads the dictionary again. */
bool writer_refresh(Writer *writer, Error *error);

VersionReader writer_reader(const Writer *writer);
void writer_show_progress(const Writer *writer, const char *stage, uint64_t done, uint64_t total);

/* A graph pattern that has one empty solution while the lease is held. It goes first in the WHERE
 * clause of each operation. An update cannot tell whether it held; writer_confirm() afterwards can.
 */
Slice writer_guard(const Writer *writer);
bool writer_confirm(Writer *writer, Error *error);

#define LONGEST_QUEUE (4 * MIB)

/* Starts another operation, which the caller appends to the buffer. */
Buffer *queue_next(Writer *writer);

/* Ends a run of operations that belong in one request, and that spell out this many triples. */
bool queue_end(Writer *writer, size_t triples, Error *error);

/* Queues the copying of one graph's triples, less those of `except`, if that is not empty. */
bool queue_copy(Writer *writer, Slice from, Slice except, Slice to, Error *error);

/* Finishes the loads, and then sends the journal's new notes and the queue in one request,
 * which the store must confirm. */
bool writer_flush(Writer *writer, Error *error);

/* The same, but appends that request to `update`, for the caller to send and confirm. */
bool writer_take_queue(Writer *writer, Buffer *update, Error *error);

/* Forgets what was not sent. */
void writer_abandon(Writer *writer);
