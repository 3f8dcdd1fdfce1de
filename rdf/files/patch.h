/* RDF Patch: a difference between two graphs, as lines that add (A) and delete (D) triples. */
#pragma once

#include "rdf/files/file.h"

typedef enum {
    PATCH_ADD,
    PATCH_DELETE,
} PatchAction;

/* As TripleSink. */
typedef struct {
    bool (*take)(void *context, PatchAction action, const Triple *triple, Error *error);
    void *context;
} PatchSink;

/* Gives the changes in their order, in which the last on a triple counts, and leaves out those of
 * an aborted transaction. Blank nodes keep their labels. A transaction that is left open, and a
 * change to a named graph that `options` neither keep nor choose, are errors; an empty patch is
 * not. The rest is as in file_read(), and the report counts changes. */
bool patch_read(const FileSource *source, const FileOptions *options, PatchSink sink,
                FileReport *report, Error *error);

/* Appends one line, with the graph if there is one. Lines alone are a whole patch. */
void patch_write(Buffer *out, PatchAction action, const Triple *triple);
