/* Commits from files and uploads. A file that does not parse commits nothing. */
#pragma once

#include "archive/commit/commit.h"
#include "rdf/files/file.h"

/* In both, `report` may be NULL. `reading.number` and `reading.table_iri` need not be set, and
 * `reading.into_graph` must not be: in a dataset with named graphs, `reading.graph` names the one
 * graph to replace or to patch (file_graphs.h). */

/* The files together are the next version. */
bool ingest_files(Writer *writer, const FileSource *sources, size_t count,
                  const FileOptions *reading, const CommitOptions *options, FileReport *report,
                  CommitResult *result, Error *error);

/* The files are RDF Patches, applied to the parent one after another. A blank node has the label
 * that `export` and `diff` show; deleting one that the parent lacks is an error, as it can only
 * mean that the patch was made for something else. */
bool ingest_patch(Writer *writer, const FileSource *sources, size_t count,
                  const FileOptions *reading, const CommitOptions *options, FileReport *report,
                  CommitResult *result, Error *error);

/* The parent of a commit with these options, which commit_check() has passed; NULL for the first.
 */
const Version *ingest_head(const Writer *writer, const CommitOptions *options);
