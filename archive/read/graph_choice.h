/* Which graphs of a version a reader wants: --graph and --merge-graphs, on the command line and
 * over HTTP alike. A dataset of one graph has only a default graph. */
#pragma once

#include "archive/read/exact.h"
#include "rdf/format.h"

typedef enum {
    GRAPHS_ALL,    /* Quads, if the version has named graphs. */
    GRAPHS_ONE,    /* The triples of one graph. */
    GRAPHS_MERGED, /* Each triple of any graph, once. */
} GraphChoiceKind;

typedef struct {
    GraphChoiceKind kind;
    Term graph; /* For GRAPHS_ONE; TERM_NONE is the default graph. */
} GraphChoice;

/* Reads "default", an absolute IRI with or without angle brackets, or a blank node as `export`
 * labels it. The term points into `text` or `arena`. Anything else is ERROR_USAGE. */
bool graph_name_parse(Arena *arena, Slice text, Term *name, Error *error);

/* From the values of the two options; `graph` is empty if it was not given. Both are an error. */
bool graph_choice_parse(Arena *arena, Slice graph, bool merges, GraphChoice *choice, Error *error);

/* ERROR_NOT_ACCEPTABLE if the choice leaves named graphs that `format` cannot hold. */
bool graph_choice_check_format(const GraphChoice *choice, const Version *version, Format format,
                               Error *error);

/* As exact_triples(). A named graph that the version lacks is ERROR_NOT_FOUND. */
Rows *graph_choice_read(Runtime *runtime, Task *task, const Dataset *dataset,
                        const Version *version, const GraphChoice *choice, Error *error);
