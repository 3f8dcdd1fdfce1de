#include "proxy/http/compressor.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#define GZIP_WRAPPER 16 /* Added to the window's bits. */
#define LEAST_WINDOW_BITS 11
#define STEP_SIZE (16 * KIB)

struct Compressor {
    z_stream stream;
    Buffer output;
};

Compressor *compressor_new(size_t size)
{
    /* To set up tables for a full window takes longer than to compress a small body. */
    int window_bits = LEAST_WINDOW_BITS;
    while (window_bits < MAX_WBITS && size >> window_bits) {
        window_bits++;
    }
    int memory_level = window_bits - 8;
    Compressor *compressor = memory_allocate(1, sizeof *compressor);
    /* Bounded by the size of a piece. */
    compressor->output = buffer_unbounded();
    if (deflateInit2(&compressor->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WRAPPER + window_bits,
                     memory_level, Z_DEFAULT_STRATEGY) != Z_OK) {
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
