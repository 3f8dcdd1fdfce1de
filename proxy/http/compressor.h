/* gzip, piece by piece. */
#pragma once

#include "base/slice.h"

typedef struct Compressor Compressor;

/* For a body of `size` bytes, or SIZE_MAX if that is unknown. NULL if there is no memory for it. */
Compressor *compressor_new(size_t size);

/* The next compressed bytes, which may be none. They are valid until the next call. */
Slice compressor_run(Compressor *compressor, Slice piece, bool is_last);

void compressor_free(Compressor *compressor);
