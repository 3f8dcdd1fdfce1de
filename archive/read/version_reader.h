/* Reading a version's exact triples from its store, whatever its layout. */
#pragma once

#include "archive/model/difference.h"
#include "archive/model/digest.h"
#include "catalog/runtime.h"
#include "rdf/vocabulary.h"

typedef struct {
    const Config *config;
    Store *store;
    Task *task;
    const Dataset *dataset;
} VersionReader;

static inline VersionReader reader_new(Runtime *runtime, Task *task, const Dataset *dataset)
{
    return (VersionReader){runtime_config(runtime), runtime_store(runtime, dataset->backend), task,
                           dataset};
}

bool version_has_side_records(const Version *version);

/* All of a version, checked against its digest. NULL stands for an empty version. */
TripleSet *reader_read(const VersionReader *reader, const Version *version, Error *error);

/* For a store that cuts doubles: a column of a SELECT with all the digits of ?o, if that is one. */
#define DIGITS_COLUMN                                                                              \
    "(IF(isNumeric(?o) && DATATYPE(?o) IN (<" XSD "double>, <" XSD "float>), "                     \
    "<bif:sprintf>(\"%.17g\", ?o), \"\") AS ?digits)"

/* A triple as the store has it. */
typedef struct {
    Triple triple;
    size_t graph; /* Different for each of a version's parts. */
    bool is_in_side_graph;
    Slice digits; /* The value of DIGITS_COLUMN, if that was asked for. */
} StoredTriple;

typedef struct {
    bool (*take)(void *context, const StoredTriple *stored, Error *error);
    void *context;
    bool wants_digits;
} StoredSink;

/* The triple with those digits, if there are any, as its object's lexical form. */
static inline Triple triple_with_digits(Triple triple, Slice digits)
{
    triple.object.value = digits.length ? digits : triple.object.value;
    return triple;
}

/* The same in one attempt, and unchecked. `stored` may be NULL. */
TripleSet *reader_read_unchecked(const VersionReader *reader, const Version *version,
                                 const StoredSink *stored, Error *error);

/* Fails with ERROR_STORE unless `lines` are what the dictionary says of the version. */
bool reader_check(const VersionReader *reader, const Version *version, TripleSet *lines,
                  Error *error);

/* At least the triples of a version that match one of `keys`, in which a predicate and an object
 * may be TERM_NONE, and with each normalisable one all those of its subject and predicate. */
TripleSet *reader_look_up(const VersionReader *reader, const Version *version, const Triples *keys,
                          Error *error);

/* Gives `sink` the exact triple that a row of a subject, a predicate and an object stands for in
 * one of our graphs, unless a side record does. */
bool row_take_exact(Arena *arena, const Term *row, TripleSink sink, Error *error);
