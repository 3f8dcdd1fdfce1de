/* Reading a version's exact triples from its store, whatever its layout. */
#pragma once

#include "archive/storage/difference.h"
#include "archive/storage/digest.h"

typedef struct {
    const Config *config;
    Store *store;
    Task *task;
    const Dataset *dataset;
} Reader;

static inline Reader reader_new(Runtime *runtime, Task *task, const Dataset *dataset)
{
    return (Reader){runtime_config(runtime), runtime_store(runtime, dataset->backend), task,
                    dataset};
}

bool version_has_side_records(const Version *version);

/* All of a version, checked against its digest. NULL stands for an empty version. */
Lines *reader_read(const Reader *reader, const Version *version, Error *error);

/* Told of each triple as the store has it, and of the number of the graph that holds it. */
typedef struct {
    bool (*take)(void *context, const Triple *stored, size_t graph, Error *error);
    void *context;
} StoredSink;

/* The same in one attempt, and unchecked. `stored` may be NULL. */
Lines *reader_read_unchecked(const Reader *reader, const Version *version, const StoredSink *stored,
                             Error *error);

/* Fails with ERROR_STORE unless `lines` are what the dictionary says of the version. */
bool reader_check(const Reader *reader, const Version *version, Lines *lines, Error *error);

/* At least the triples of a version that match one of `keys`, in which a predicate and an object
 * may be TERM_NONE, and with each fragile one all those of its subject and predicate. */
Lines *reader_look_up(const Reader *reader, const Version *version, const Triples *keys,
                      Error *error);

/* Gives `sink` the exact triple that a row of a subject, a predicate and an object stands for in
 * one of our graphs, unless a side record does. */
bool row_take_exact(Arena *arena, const Term *row, TripleSink sink, Error *error);
