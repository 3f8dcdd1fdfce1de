/* The bytes of a file, decompressed if they are gzip, bzip2 or xz. Checksums are verified. */
#pragma once

#include "rdf/files/file.h"

typedef struct Unpacker Unpacker;

/* `size_limit` is as in FileOptions. */
Unpacker *unpacker_open(const FileSource *source, uint64_t size_limit, Error *error);

/* Appends `count` bytes, or fewer at the end of the file. */
bool unpacker_read(Unpacker *unpacker, Buffer *out, size_t count, Error *error);

/* Takes NULL. */
void unpacker_free(Unpacker *unpacker);
