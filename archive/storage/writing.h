/* The inside of a Writer, and the two ways in which it sends triples to the store.
 *
 * Bulk loads cannot be fenced, so they only ever go to graphs with new random names, which mean
 * nothing until a fenced update registers them. All else is an update under the writer's guard. */
#pragma once

#include "archive/storage/journal.h"
#include "archive/storage/lease.h"
#include "archive/storage/reading.h"
#include "archive/writer.h"

struct Writer {
    Runtime *runtime;
    Task *task;
    const Config *config;
    WriterOptions options;
    size_t backend;
    Store *store;
    const StoreProfile *profile;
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

    Lines *last_lines; /* All of the version at `last_position`, so that a run of commits need not
                          read back what it has just written. May be NULL. */
    size_t last_position;

    Arena arena;
};

/* Reads the dictionary again. */
bool writer_refresh(Writer *writer, Error *error);

Reader writer_reader(const Writer *writer);
void writer_show_progress(const Writer *writer, const char *stage, uint64_t done, uint64_t total);

/* Starts another operation, which the caller appends to the buffer. */
Buffer *queue_next(Writer *writer);

/* Ends a run of operations that belong in one request, and that spell out this many triples. */
bool queue_end(Writer *writer, size_t triples, Error *error);

/* Queues the copying of one graph's triples, less those of `except`, if that is not empty. */
bool queue_copy(Writer *writer, Slice from, Slice except, Slice to, Error *error);

/* Finishes the loads, and then sends the queue. */
bool writer_flush(Writer *writer, Error *error);

/* Forgets what was not sent. */
void writer_abandon(Writer *writer);

/* What the loaded triples were seen to hold. */
typedef struct {
    bool has_blank_nodes;
    bool has_stand_ins;
    bool has_side_records;
    bool has_doubles;
} Traits;

void traits_note(Traits *traits, const Triple *stored);

/* Adds what the dictionary says of a version; and the reverse. */
void traits_inherit(Traits *traits, const Version *version);
void traits_record(Arena *arena, const Traits *traits, Version *version);

/* Loads one triple as it stands. */
bool load_triple(Writer *writer, Slice graph, const Triple *stored, Error *error);

/* Load the stored form of exact triples; their side records, or one for each if `is_forced`; or
 * both. `graph` is the graph of the triples in each case. `traits` may be NULL. */
bool load_stored(Writer *writer, Slice graph, Lines *lines, Traits *traits, Error *error);
bool load_side_records(Writer *writer, Slice graph, Lines *lines, bool is_forced, Error *error);
bool load_exact(Writer *writer, Slice graph, Lines *lines, Traits *traits, Error *error);

/* Fenced changes to a graph that is in use, or whose name is fixed. */
typedef struct {
    Writer *writer;
    Slice graph;
    bool is_removal;
    Slice stage; /* Where the triples are loaded first, if they are too many to spell out. */
    Buffer text;
    size_t count;
    Arena arena;
} Patching;

Patching patching_start(Writer *writer, Slice graph, bool is_removal, uint64_t expected_count);

/* Takes a triple as users see it. */
bool patching_add(Patching *patching, const Triple *triple, Error *error);

/* Queues the rest if all went well so far, and frees the patching in any case. */
bool patching_finish(Patching *patching, bool ok, Error *error);
