/* Files as the exact triples of a version. It touches no store, so it can run beside a commit. */
#pragma once

#include "archive/model/triple_set.h"
#include "rdf/files/file.h"

typedef struct {
    const Config *config;
    Slice dataset_iri;
    const FileOptions *options;
    FileReport *report; /* May be NULL. */

    /* Told the count every few thousand triples; stops the reading by failing. */
    bool (*watch)(void *context, uint64_t triples, Error *error);
    void *context;
} FileTriples;

/* With their blank nodes named, and sorted. */
TripleSet *file_triples_read(const FileTriples *reading, const FileSource *sources, size_t count,
                             Error *error);
