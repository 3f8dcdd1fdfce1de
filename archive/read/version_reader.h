/* Reading a version's exact triples from its store, whatever its layout.
 *
 * A version with named graphs gives quads, and the state of one of its graphs gives triples. */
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

/* The same in one attempt, and unchecked. `stored` may be NULL, and must be for quads. */
TripleSet *reader_read_unchecked(const VersionReader *reader, const Version *version,
                                 const StoredSink *stored, Error *error);

/* Fails with ERROR_STORE unless `lines` are what the dictionary says of the version. */
bool reader_check(const VersionReader *reader, const Version *version, TripleSet *lines,
                  Error *error);

/* Where the triples of a plain version or a state are: in its record set, which is empty unless it
 * is reified, and in its graphs of plain triples, after which this lists those of its side records.
 */
Slice reader_record_set(const VersionReader *reader, const Version *version);
Slices reader_plain_graphs(Arena *arena, const VersionReader *reader, const Version *version);

/* Binds ?s, ?p and ?o; and ?g, if `is_numbered`, to the number of a graph of plain triples. */
void reader_write_union(Buffer *query, const Slices *graphs, Slice record_set, bool is_numbered);
