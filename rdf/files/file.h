/* The one reader of the files that users hand in; docs/files.md says what it takes.
 *
 * Compression, encoding and syntax are found from the content. Memory is constant, and nothing but
 * the file itself is ever opened. A failure names the file and the line: ERROR_INPUT, or
 * ERROR_MEDIA_TYPE for a format that is not read, or ERROR_LIMIT. The sink may have been given
 * triples by then. */
#pragma once

#include "rdf/io/source.h"
#include "rdf/sink.h"

/* A triple may come more than once. `report` may be NULL. */
bool file_read(const FileSource *source, const FileOptions *options, TripleSink sink,
               FileReport *report, Error *error);
