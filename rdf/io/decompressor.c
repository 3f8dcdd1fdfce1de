#include "rdf/io/decompressor.h"

#include "base/memory.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <lzma.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define BLOCK_SIZE (64 * KIB)

/* The space that a step may fill. */
typedef struct {
    char *data;
    size_t length;
} OutputSpace;

typedef enum {
    CODEC_MORE,
    CODEC_ENDED, /* One compressed stream; another may follow. */
    CODEC_DAMAGED,
} CodecStatus;

/* `step` takes from `input` and fills `space`, and moves both on. */
typedef struct {
    const char *name;
    Slice magic;
    bool (*start)(Decompressor *decompressor);
    CodecStatus (*step)(Decompressor *decompressor, OutputSpace *space);
    void (*stop)(Decompressor *decompressor);
} Codec;

struct Decompressor {
    int descriptor;
    bool owns_descriptor;
    Slice bytes; /* In place of the descriptor, if its data is not NULL. */
    bool is_drained;
    char block[BLOCK_SIZE];
    Slice input;

    const Codec *codec; /* NULL if the bytes are not compressed. */
    bool is_in_stream;
    union {
        z_stream gzip;
        bz_stream bzip2;
        lzma_stream xz;
    };
    uint64_t size;
    uint64_t size_limit;
};

static void move_on(Decompressor *decompressor, size_t input_left, OutputSpace *space,
                    size_t space_left)
{
    decompressor->input = slice_drop(decompressor->input, decompressor->input.length - input_left);
    *space = (OutputSpace){space->data + (space->length - space_left), space_left};
}

static bool start_gzip(Decompressor *decompressor)
{
    enum {
        EXPECT_GZIP_HEADER = 16
    };
    decompressor->gzip = (z_stream){0};
    return inflateInit2(&decompressor->gzip, MAX_WBITS + EXPECT_GZIP_HEADER) == Z_OK;
}

static CodecStatus step_gzip(Decompressor *decompressor, OutputSpace *space)
{
    z_stream *stream = &decompressor->gzip;
    stream->next_in = (const Bytef *)decompressor->input.data;
    stream->avail_in = (uInt)decompressor->input.length;
    stream->next_out = (Bytef *)space->data;
    stream->avail_out = (uInt)space->length;
    int status = inflate(stream, Z_NO_FLUSH);
    move_on(decompressor, stream->avail_in, space, stream->avail_out);
    return status == Z_STREAM_END ? CODEC_ENDED : status == Z_OK ? CODEC_MORE : CODEC_DAMAGED;
}

static void stop_gzip(Decompressor *decompressor)
{
    inflateEnd(&decompressor->gzip);
}

static bool start_bzip2(Decompressor *decompressor)
{
    decompressor->bzip2 = (bz_stream){0};
    return BZ2_bzDecompressInit(&decompressor->bzip2, 0, 0) == BZ_OK;
}

static CodecStatus step_bzip2(Decompressor *decompressor, OutputSpace *space)
{
    bz_stream *stream = &decompressor->bzip2;
    stream->next_in = (char *)decompressor->input.data;
    stream->avail_in = (unsigned)decompressor->input.length;
    stream->next_out = space->data;
    stream->avail_out = (unsigned)space->length;
    int status = BZ2_bzDecompress(stream);
    move_on(decompressor, stream->avail_in, space, stream->avail_out);
    return status == BZ_STREAM_END ? CODEC_ENDED : status == BZ_OK ? CODEC_MORE : CODEC_DAMAGED;
}

static void stop_bzip2(Decompressor *decompressor)
{
    BZ2_bzDecompressEnd(&decompressor->bzip2);
}

static bool start_xz(Decompressor *decompressor)
{
    decompressor->xz = (lzma_stream)LZMA_STREAM_INIT;
    /* Twice what "xz -9" needs. */
    return lzma_stream_decoder(&decompressor->xz, 130 * MIB, 0) == LZMA_OK;
}

static CodecStatus step_xz(Decompressor *decompressor, OutputSpace *space)
{
    lzma_stream *stream = &decompressor->xz;
    stream->next_in = (const uint8_t *)decompressor->input.data;
    stream->avail_in = decompressor->input.length;
    stream->next_out = (uint8_t *)space->data;
    stream->avail_out = space->length;
    lzma_ret status = lzma_code(stream, LZMA_RUN);
    move_on(decompressor, stream->avail_in, space, stream->avail_out);
    return status == LZMA_STREAM_END ? CODEC_ENDED : status == LZMA_OK ? CODEC_MORE : CODEC_DAMAGED;
}

static void stop_xz(Decompressor *decompressor)
{
    lzma_end(&decompressor->xz);
}

static const Codec codecs[] = {
    {"gzip", SLICE_INIT("\x1F\x8B"), start_gzip, step_gzip, stop_gzip},
    {"bzip2", SLICE_INIT("BZh"), start_bzip2, step_bzip2, stop_bzip2},
    {"xz",
     SLICE_INIT("\xFD"
                "7zXZ\0"),
     start_xz, step_xz, stop_xz},
};

static bool read_block(Decompressor *decompressor, Error *error)
{
    if (decompressor->bytes.data) {
        decompressor->input = slice_take(decompressor->bytes, BLOCK_SIZE);
        decompressor->bytes = slice_drop(decompressor->bytes, BLOCK_SIZE);
        decompressor->is_drained = !decompressor->bytes.length;
        return true;
    }
    size_t length = 0;
    while (length < BLOCK_SIZE && !decompressor->is_drained) {
        ssize_t count =
            read(decompressor->descriptor, decompressor->block + length, BLOCK_SIZE - length);
        if (count < 0 && errno != EINTR) {
            return FAIL(error, errno == EISDIR ? ERROR_INPUT : ERROR_SYSTEM, "cannot be read: %s",
                        strerror(errno));
        }
        length += count > 0 ? (size_t)count : 0;
        decompressor->is_drained = count == 0;
    }
    decompressor->input = (Slice){decompressor->block, length};
    return true;
}

static bool open_source(Decompressor *decompressor, const FileSource *source, Error *error)
{
    if (!source->path) {
        decompressor->bytes = source->bytes;
        decompressor->descriptor = source->descriptor;
    } else if (strcmp(source->path, "-") == 0) {
        decompressor->descriptor = STDIN_FILENO;
    } else {
        decompressor->descriptor = open(source->path, O_RDONLY | O_CLOEXEC);
        decompressor->owns_descriptor = decompressor->descriptor >= 0;
        TRY(decompressor->owns_descriptor ||
            FAIL(error, ERROR_INPUT, "cannot be opened: %s", strerror(errno)));
    }
    return read_block(decompressor, error);
}

Decompressor *decompressor_open(const FileSource *source, uint64_t size_limit, Error *error)
{
    Decompressor *decompressor = memory_allocate(1, sizeof *decompressor);
    decompressor->size_limit = size_limit ? size_limit : UINT64_MAX;
    if (!open_source(decompressor, source, error)) {
        decompressor_free(decompressor);
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        if (slice_starts_with(decompressor->input, codecs[i].magic)) {
            decompressor->codec = &codecs[i];
        }
    }
    return decompressor;
}

static bool decompress(Decompressor *decompressor, OutputSpace *space, Error *error)
{
    const Codec *codec = decompressor->codec;
    if (!decompressor->is_in_stream && decompressor->input.data[0] == '\0') {
        decompressor->input = slice_drop(decompressor->input, 1); /* Padding. */
        return true;
    }
    if (!decompressor->is_in_stream) {
        decompressor->is_in_stream = codec->start(decompressor);
        TRY(decompressor->is_in_stream ||
            FAIL(error, ERROR_SYSTEM, "%s cannot start", codec->name));
    }
    size_t before = decompressor->input.length + space->length;
    CodecStatus status = codec->step(decompressor, space);
    if (status == CODEC_ENDED) {
        codec->stop(decompressor);
        decompressor->is_in_stream = false;
    } else if (status == CODEC_DAMAGED || before == decompressor->input.length + space->length) {
        return FAIL(error, ERROR_INPUT, "the %s data is damaged or cut short", codec->name);
    }
    return true;
}

bool decompressor_read(Decompressor *decompressor, Buffer *out, size_t count, Error *error)
{
    TRY(buffer_reserve(out, count) || buffer_check(out, "a piece of the file", error));
    OutputSpace space = {out->data + out->length, count};
    while (space.length) {
        TRY(decompressor->input.length || decompressor->is_drained ||
            read_block(decompressor, error));
        if (!decompressor->input.length && !decompressor->is_in_stream) {
            break;
        }
        if (decompressor->codec) {
            TRY(decompress(decompressor, &space, error));
        } else {
            Slice piece = slice_take(decompressor->input, space.length);
            memcpy(space.data, piece.data, piece.length);
            move_on(decompressor, decompressor->input.length - piece.length, &space,
                    space.length - piece.length);
        }
    }
    out->length += count - space.length;
    decompressor->size += count - space.length;
    return decompressor->size <= decompressor->size_limit ||
           FAIL(error, ERROR_LIMIT,
                "it holds more than %" PRIu64 " bytes%s; the setting is limits.upload_size",
                decompressor->size_limit, decompressor->codec ? " after decompression" : "");
}

void decompressor_free(Decompressor *decompressor)
{
    if (!decompressor) {
        return;
    }
    if (decompressor->is_in_stream) {
        decompressor->codec->stop(decompressor);
    }
    if (decompressor->owns_descriptor) {
        close(decompressor->descriptor);
    }
    free(decompressor);
}
