/* The right to change one dataset, across threads and processes.
 *
 * A writer holds the dataset's lease from writer_open() to writer_close(), so what it reads in
 * between stays true until it commits. Every write below is fenced: once the lease is lost, it
 * changes nothing and fails with ERROR_CONFLICT. One thread uses a writer at a time. */
#pragma once

#include "catalog/runtime.h"
#include "rdf/term.h"

typedef struct Writer Writer;

/* {0} opens a dataset that exists, and waits for another writer as long as the settings say. */
typedef struct {
    bool may_create; /* A missing dataset is made by the first commit. */
    Slice backend;   /* Where a new dataset goes; empty for the default. */
    bool has_layout; /* Else a new dataset is packed. */
    Layout layout;
    bool omits_typed_changes; /* A new dataset keeps only plain added and removed graphs. */
    /* Told how long steps go; `total` is 0 where it is not known. May be NULL. */
    void (*show_progress)(const char *stage, uint64_t done, uint64_t total);
} WriterOptions;

/* Takes the lease of the dataset with this name or IRI, and finishes what a dead writer left.
 * Fails with ERROR_CONFLICT if another writer keeps the lease for too long. */
Writer *writer_open(Runtime *runtime, Task *task, Slice dataset, const WriterOptions *options,
                    Error *error);

/* Gives the lease back. Takes NULL. */
void writer_close(Writer *writer);

Runtime *writer_runtime(const Writer *writer);
Store *writer_store(const Writer *writer);
Task *writer_task(const Writer *writer);

/* Also of a dataset that is yet to be made. */
Slice writer_dataset_iri(const Writer *writer);

/* The catalog as of the writer's last change, and the dataset in it: NULL before the first commit.
 * They are valid until the writer next changes the dictionary, or is closed. */
const Catalog *writer_catalog(const Writer *writer);
const Dataset *writer_dataset(const Writer *writer);

/* Removes and adds triples of the dictionary in one small update, and reads the catalog again.
 * Either list may be NULL; if both are, readers are only told that a change set was rewritten. In
 * `removed`, an object of TERM_NONE stands for every value. */
bool writer_edit_dictionary(Writer *writer, const Triples *removed, const Triples *added,
                            Error *error);

/* Triples to add to one of the dataset's own graphs, or to remove. Terms are as users see them. */
typedef struct {
    Slice graph;
    Triples triples;
    bool is_removal;
} GraphEdit;

/* Makes the edits in order, in one request unless they are too many for that. */
bool writer_edit_graphs(Writer *writer, const GraphEdit *edits, size_t count, Error *error);
