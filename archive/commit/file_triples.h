/* Files as the exact triples of a version. It touches no store, so it can run beside a commit. */
#pragma once

#include "archive/model/triple_set.h"
#include "rdf/files/file.h"

typedef struct {
    const Config *config;
    Slice dataset_iri;
    const FileOptions *options;
    FileReport *report;

    /* Told the count every few thousand triples; stops the reading by failing. */
    bool (*watch)(void *context, uint64_t triples, Error *error);
    void *context;
} FileTriples;

/* With their blank nodes named, and sorted. With `may_be_one_graph`, they keep their graphs only
 * if a file has several. */
TripleSet *file_triples_read(const FileTriples *reading, const FileSource *sources, size_t count,
                             Error *error);

/* The same lines as one graph, with the names that its blank nodes then have. Frees `quads`. */
TripleSet *file_triples_merge(const Config *config, Slice dataset_iri, TripleSet *quads,
                              Error *error);
