/* Where a reader sends the triples that it finds. */
#pragma once

#include "rdf/term.h"

/* The triple is valid during the call only. To stop the reader, set `error` and return false. */
typedef struct {
    bool (*take)(void *context, const Triple *triple, Error *error);
    void *context;
} TripleSink;

static inline bool sink_take(TripleSink sink, const Triple *triple, Error *error)
{
    return sink.take(sink.context, triple, error);
}
