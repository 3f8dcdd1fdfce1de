/* Archiving a whole history: one version for each file. */
#pragma once

#include "archive/ingest.h"

/* Slices are followed by a NUL, and are empty where nothing is given. */
typedef struct {
    Slice path;
    Slice label;
    bool has_date;
    Instant date;
    Slice author;
    Slice message;
} ImportFile;

typedef LIST(ImportFile) ImportFiles;

/* Puts the files in natural order, so that 1.9 comes before 1.10 and 2.0-rc1 before 2.0, and labels
 * each with its name less its extensions; or with its folder's, if the names are not all different.
 */
bool import_list_paths(Arena *arena, const Slices *paths, ImportFiles *files, Error *error);

/* Reads a table with tabs between its columns and a header row. `file` is relative to the table;
 * `label`, `date`, `author` and `message` may be left out, and other columns are ignored. */
bool import_list_table(Arena *arena, const char *path, ImportFiles *files, Error *error);

/* Told of each file once it is done. `result->is_new` is false for one that was archived before. */
typedef void ImportListener(void *context, const FileReport *report, const CommitResult *result);

/* Commits the files in their order. One whose label the dataset already has is skipped, provided
 * that the version holds the same triples. On a failure, the versions before it stay. */
bool import_run(Writer *writer, const ImportFiles *files, const FileOptions *reading,
                const CommitOptions *options, ImportListener *listener, void *context,
                Error *error);
