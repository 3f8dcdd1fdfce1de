/* gzip, piece by piece. */
#pragma once

#include "base/slice.h"

typedef struct Compressor Compressor;

/* NULL if there is no memory for one. */
Compressor *compressor_new(void);

/* The next compressed bytes, which may be none. They are valid until the next call. */
Slice compressor_run(Compressor *compressor, Slice piece, bool is_last);

void compressor_free(Compressor *compressor);
