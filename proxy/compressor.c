#include "proxy/compressor.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#define GZIP_WINDOW_BITS (16 + MAX_WBITS)
#define MEMORY_LEVEL 7
#define STEP_SIZE (16 * KIB)

struct Compressor {
    z_stream stream;
    Buffer output;
};

Compressor *compressor_new(void)
{
    Compressor *compressor = memory_allocate(1, sizeof *compressor);
    compressor->output = buffer_new(SIZE_MAX / 2); /* Bounded by the size of a piece. */
    if (deflateInit2(&compressor->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW_BITS, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        free(compressor);
        return NULL;
    }
    return compressor;
}

Slice compressor_run(Compressor *compressor, Slice piece, bool is_last)
{
    z_stream *stream = &compressor->stream;
    Buffer *output = &compressor->output;
    buffer_clear(output);
    stream->next_in = (const Bytef *)piece.data;
    stream->avail_in = (uInt)piece.length;
    do {
        buffer_reserve(output, STEP_SIZE);
        stream->next_out = (Bytef *)output->data + output->length;
        stream->avail_out = STEP_SIZE;
        deflate(stream, is_last ? Z_FINISH : Z_NO_FLUSH);
        output->length += STEP_SIZE - stream->avail_out;
    } while (stream->avail_out == 0);
    return buffer_slice(output);
}

void compressor_free(Compressor *compressor)
{
    deflateEnd(&compressor->stream);
    buffer_free(&compressor->output);
    free(compressor);
}
