/* Archiving a whole history: one version for each file. */
#pragma once

#include "archive/commit/ingest.h"

typedef enum {
    DATED_NOW,     /* Nothing gives a date. */
    DATED_BY_LIST, /* The table of versions. */
    DATED_BY_NAME,
    DATED_BY_HEADER, /* What the file says of its owl:Ontology. */
} DateSource;

/* Slices are followed by a NUL, and are empty where nothing is given. */
typedef struct {
    Slice path;
    Slice label;
    bool is_listed; /* It is from a table of versions, so no date is looked for elsewhere. */
    DateSource date_source;
    Instant date;
    Slice author;
    Slice message;
} ImportFile;

typedef LIST(ImportFile) ImportFiles;

/* Labels each file with its name less its extensions; or with its folder's, if the names are not
 * all different. A date in that is the file's date. Unless `keeps_order`, the files are then sorted
 * by import_order_sort(). */
bool import_list_paths(Arena *arena, const Slices *paths, bool keeps_order, ImportFiles *files,
                       Error *error);

/* Reads a table of versions. `file` is relative to the table; `label`, `date`, `author` and
 * `message` may be left out, and other columns are ignored. `encoding` counts only if the table is
 * not Unicode, and may be empty. */
bool import_list_table(Arena *arena, const char *path, Slice encoding, ImportFiles *files,
                       Error *error);

/* Told of each file once it is done. `result->is_new` is false for one that was archived before. */
typedef void ImportListener(void *context, const ImportFile *file, const FileReport *report,
                            const CommitResult *result);

/* Commits the files in their order. One whose label the dataset already has is skipped, provided
 * that the version holds the same triples. On a failure, the versions before it stay. A file
 * that is neither listed nor dated takes the date in its ontology header, if it has one. */
bool import_run(Writer *writer, const ImportFiles *files, const FileOptions *reading,
                const CommitOptions *options, ImportListener *listener, void *context,
                Error *error);
