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
} Room;

typedef enum {
    FLOW_GOES_ON,
    FLOW_ENDED, /* One compressed stream; another may follow. */
    FLOW_DAMAGED,
} Flow;

/* `step` takes from `input` and fills `room`, and moves both on. */
typedef struct {
    const char *name;
    Slice magic;
    bool (*start)(Unpacker *unpacker);
    Flow (*step)(Unpacker *unpacker, Room *room);
    void (*stop)(Unpacker *unpacker);
} Codec;

struct Unpacker {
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

static void move_on(Unpacker *unpacker, size_t input_left, Room *room, size_t room_left)
{
    unpacker->input = slice_drop(unpacker->input, unpacker->input.length - input_left);
    *room = (Room){room->data + (room->length - room_left), room_left};
}

static bool start_gzip(Unpacker *unpacker)
{
    enum {
        EXPECT_GZIP_HEADER = 16
    };
    unpacker->gzip = (z_stream){0};
    return inflateInit2(&unpacker->gzip, MAX_WBITS + EXPECT_GZIP_HEADER) == Z_OK;
}

static Flow step_gzip(Unpacker *unpacker, Room *room)
{
    z_stream *stream = &unpacker->gzip;
    stream->next_in = (const Bytef *)unpacker->input.data;
    stream->avail_in = (uInt)unpacker->input.length;
    stream->next_out = (Bytef *)room->data;
    stream->avail_out = (uInt)room->length;
    int status = inflate(stream, Z_NO_FLUSH);
    move_on(unpacker, stream->avail_in, room, stream->avail_out);
    return status == Z_STREAM_END ? FLOW_ENDED : status == Z_OK ? FLOW_GOES_ON : FLOW_DAMAGED;
}

static void stop_gzip(Unpacker *unpacker)
{
    inflateEnd(&unpacker->gzip);
}

static bool start_bzip2(Unpacker *unpacker)
{
    unpacker->bzip2 = (bz_stream){0};
    return BZ2_bzDecompressInit(&unpacker->bzip2, 0, 0) == BZ_OK;
}

static Flow step_bzip2(Unpacker *unpacker, Room *room)
{
    bz_stream *stream = &unpacker->bzip2;
    stream->next_in = (char *)unpacker->input.data;
    stream->avail_in = (unsigned)unpacker->input.length;
    stream->next_out = room->data;
    stream->avail_out = (unsigned)room->length;
    int status = BZ2_bzDecompress(stream);
    move_on(unpacker, stream->avail_in, room, stream->avail_out);
    return status == BZ_STREAM_END ? FLOW_ENDED : status == BZ_OK ? FLOW_GOES_ON : FLOW_DAMAGED;
}

static void stop_bzip2(Unpacker *unpacker)
{
    BZ2_bzDecompressEnd(&unpacker->bzip2);
}

static bool start_xz(Unpacker *unpacker)
{
    unpacker->xz = (lzma_stream)LZMA_STREAM_INIT;
    /* Twice what "xz -9" needs. */
    return lzma_stream_decoder(&unpacker->xz, 130 * MIB, 0) == LZMA_OK;
}

static Flow step_xz(Unpacker *unpacker, Room *room)
{
    lzma_stream *stream = &unpacker->xz;
    stream->next_in = (const uint8_t *)unpacker->input.data;
    stream->avail_in = unpacker->input.length;
    stream->next_out = (uint8_t *)room->data;
    stream->avail_out = room->length;
    lzma_ret status = lzma_code(stream, LZMA_RUN);
    move_on(unpacker, stream->avail_in, room, stream->avail_out);
    return status == LZMA_STREAM_END ? FLOW_ENDED : status == LZMA_OK ? FLOW_GOES_ON : FLOW_DAMAGED;
}

static void stop_xz(Unpacker *unpacker)
{
    lzma_end(&unpacker->xz);
}

static const Codec codecs[] = {
    {"gzip", SLICE_INIT("\x1F\x8B"), start_gzip, step_gzip, stop_gzip},
    {"bzip2", SLICE_INIT("BZh"), start_bzip2, step_bzip2, stop_bzip2},
    {"xz",
     SLICE_INIT("\xFD"
                "7zXZ\0"),
     start_xz, step_xz, stop_xz},
};

static bool read_block(Unpacker *unpacker, Error *error)
{
    if (unpacker->bytes.data) {
        unpacker->input = slice_take(unpacker->bytes, BLOCK_SIZE);
        unpacker->bytes = slice_drop(unpacker->bytes, BLOCK_SIZE);
        unpacker->is_drained = !unpacker->bytes.length;
        return true;
    }
    size_t length = 0;
    while (length < BLOCK_SIZE && !unpacker->is_drained) {
        ssize_t count = read(unpacker->descriptor, unpacker->block + length, BLOCK_SIZE - length);
        if (count < 0 && errno != EINTR) {
            return FAIL(error, errno == EISDIR ? ERROR_INPUT : ERROR_SYSTEM, "cannot be read: %s",
                        strerror(errno));
        }
        length += count > 0 ? (size_t)count : 0;
        unpacker->is_drained = count == 0;
    }
    unpacker->input = (Slice){unpacker->block, length};
    return true;
}

static bool open_source(Unpacker *unpacker, const FileSource *source, Error *error)
{
    if (!source->path) {
        unpacker->bytes = source->bytes;
        unpacker->descriptor = source->descriptor;
    } else if (strcmp(source->path, "-") == 0) {
        unpacker->descriptor = STDIN_FILENO;
    } else {
        unpacker->descriptor = open(source->path, O_RDONLY | O_CLOEXEC);
        unpacker->owns_descriptor = unpacker->descriptor >= 0;
        TRY(unpacker->owns_descriptor ||
            FAIL(error, ERROR_INPUT, "cannot be opened: %s", strerror(errno)));
    }
    return read_block(unpacker, error);
}

Unpacker *unpacker_open(const FileSource *source, uint64_t size_limit, Error *error)
{
    Unpacker *unpacker = memory_allocate(1, sizeof *unpacker);
    unpacker->size_limit = size_limit ? size_limit : UINT64_MAX;
    if (!open_source(unpacker, source, error)) {
        unpacker_free(unpacker);
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(codecs); i++) {
        if (slice_starts_with(unpacker->input, codecs[i].magic)) {
            unpacker->codec = &codecs[i];
        }
    }
    return unpacker;
}

static bool decompress(Unpacker *unpacker, Room *room, Error *error)
{
    const Codec *codec = unpacker->codec;
    if (!unpacker->is_in_stream && unpacker->input.data[0] == '\0') {
        unpacker->input = slice_drop(unpacker->input, 1); /* Padding. */
        return true;
    }
    if (!unpacker->is_in_stream) {
        unpacker->is_in_stream = codec->start(unpacker);
        TRY(unpacker->is_in_stream || FAIL(error, ERROR_SYSTEM, "%s cannot start", codec->name));
    }
    size_t before = unpacker->input.length + room->length;
    Flow flow = codec->step(unpacker, room);
    if (flow == FLOW_ENDED) {
        codec->stop(unpacker);
        unpacker->is_in_stream = false;
    } else if (flow == FLOW_DAMAGED || before == unpacker->input.length + room->length) {
        return FAIL(error, ERROR_INPUT, "the %s data is damaged or cut short", codec->name);
    }
    return true;
}

bool unpacker_read(Unpacker *unpacker, Buffer *out, size_t count, Error *error)
{
    TRY(buffer_reserve(out, count) || buffer_check(out, "a piece of the file", error));
    Room room = {out->data + out->length, count};
    while (room.length) {
        TRY(unpacker->input.length || unpacker->is_drained || read_block(unpacker, error));
        if (!unpacker->input.length && !unpacker->is_in_stream) {
            break;
        }
        if (unpacker->codec) {
            TRY(decompress(unpacker, &room, error));
        } else {
            Slice piece = slice_take(unpacker->input, room.length);
            memcpy(room.data, piece.data, piece.length);
            move_on(unpacker, unpacker->input.length - piece.length, &room,
                    room.length - piece.length);
        }
    }
    out->length += count - room.length;
    unpacker->size += count - room.length;
    return unpacker->size <= unpacker->size_limit ||
           FAIL(error, ERROR_LIMIT,
                "it holds more than %" PRIu64 " bytes%s; the setting is limits.upload_size",
                unpacker->size_limit, unpacker->codec ? " after decompression" : "");
}

void unpacker_free(Unpacker *unpacker)
{
    if (!unpacker) {
        return;
    }
    if (unpacker->is_in_stream) {
        unpacker->codec->stop(unpacker);
    }
    if (unpacker->owns_descriptor) {
        close(unpacker->descriptor);
    }
    free(unpacker);
}
