/* The bytes of a file, decompressed if they are gzip, bzip2 or xz. Checksums are verified. */
#pragma once

#include "rdf/io/source.h"

typedef struct Decompressor Decompressor;

/* `size_limit` is as in FileOptions. */
Decompressor *decompressor_open(const FileSource *source, uint64_t size_limit, Error *error);

/* Appends `count` bytes, or fewer at the end of the file. */
bool decompressor_read(Decompressor *decompressor, Buffer *out, size_t count, Error *error);

/* Takes NULL. */
void decompressor_free(Decompressor *decompressor);
