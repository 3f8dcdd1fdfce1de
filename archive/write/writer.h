/* The right to change one dataset, across threads and processes.
 *
 * A writer holds the dataset's lease from writer_open() (archive/transaction/open.h) to
 * writer_close(), so what it reads in between stays true until it commits. It writes only through a
 * transaction. One thread uses a writer at a time. */
#pragma once

#include "archive/read/history.h"
#include "archive/read/version_reader.h"
#include "archive/write/lease.h"

/* {0} opens a dataset that exists, and waits for another writer as long as the settings say. */
typedef struct {
    bool may_create; /* A missing dataset is made by the first commit. */
    Slice backend;   /* Where a new dataset goes; empty for the default. */
    bool has_layout; /* Else a new dataset is packed. */
    Layout layout;
    bool has_named_graphs;    /* A new dataset's versions are RDF datasets, */
    bool is_union_default;    /* whose default graph queries see as the merge of all graphs. */
    bool omits_typed_changes; /* A new dataset keeps only plain added and removed graphs. */
    /* Told how long steps go; `total` is 0 where it is not known. May be NULL. */
    void (*show_progress)(const char *stage, uint64_t done, uint64_t total);
} WriterOptions;

/* Outside archive/, only the functions below look inside it. */
typedef struct {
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
    Slice journal_iri;
    Slice first_generation; /* For a dataset that is yet to be made. */
    Lease *lease;
    bool has_transaction;
    bool is_in_doubt;   /* Of what became of its last transaction. */
    bool found_retired; /* When it was opened. */

    const Catalog *catalog;
    const Dataset *dataset;

    /* All of the version or state `cached_iri`, so that a run of commits need not read back what it
     * has just written. May be NULL. */
    TripleSet *cached_triples;
    Buffer cached_iri;

    Arena arena;
} Writer;

/* Gives the lease back. Takes NULL. */
void writer_close(Writer *writer);

/* Reads the dictionary again. */
bool writer_refresh(Writer *writer, Error *error);

/* Fails with ERROR_CONFLICT if it is in doubt. */
bool writer_check_certain(const Writer *writer, Error *error);

Store *writer_store(const Writer *writer);
Task *writer_task(const Writer *writer);

/* These five also answer for a dataset that is yet to be made. */
Slice writer_dataset_iri(const Writer *writer);
Layout writer_layout(const Writer *writer);
Slice writer_generation(const Writer *writer);
bool writer_has_typed_changes(const Writer *writer);
bool writer_has_named_graphs(const Writer *writer);

/* The dataset as of the writer's last change (NULL before the first commit), and ways to read it.
 * They are valid until the writer next changes the dictionary, or is closed. */
const Dataset *writer_dataset(const Writer *writer);
VersionReader writer_reader(const Writer *writer);
History history_of_writer(Arena *arena, const Writer *writer);

/* A graph pattern that has one empty solution while the lease is held. */
Slice writer_guard(const Writer *writer);

void writer_show_progress(const Writer *writer, const char *stage, uint64_t done, uint64_t total);
