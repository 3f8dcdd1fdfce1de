#include "archive/model/digest.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>

void line_hash(Slice line, uint8_t hash[DIGEST_SIZE])
{
    Slice key = line_key(line);
    struct sha256_ctx context;
    sha256_init(&context);
    sha256_update(&context, key.length, (const uint8_t *)key.data);
    sha256_update(&context, 1, (const uint8_t *)"\n");
    sha256_digest(&context, DIGEST_SIZE, hash);
}

static bool accumulate(Digest *digest, TripleSet *lines, bool is_negated, Error *error)
{
    Cursor cursor;
    TRY(cursor_start(&cursor, lines, error));
    while (cursor.has_line) {
        uint8_t hash[DIGEST_SIZE];
        line_hash(cursor.line, hash);
        unsigned carry = is_negated; /* In two's complement, -x is ~x + 1. */
        for (size_t i = DIGEST_SIZE; i-- > 0; carry >>= 8) {
            carry += digest->sum[i] + (uint8_t)(is_negated ? ~hash[i] : hash[i]);
            digest->sum[i] = (uint8_t)carry;
        }
        digest->triples += is_negated ? UINT64_MAX : 1;
        TRY(cursor_advance(&cursor, error));
    }
    return true;
}

bool digest_add(Digest *digest, TripleSet *lines, Error *error)
{
    return accumulate(digest, lines, false, error);
}

bool digest_subtract(Digest *digest, TripleSet *lines, Error *error)
{
    return accumulate(digest, lines, true, error);
}

bool digest_of_version(const Version *version, Digest *digest)
{
    *digest = (Digest){0};
    if (!version) {
        return true;
    }
    TRY(version->digest.length == 2 * (size_t)DIGEST_SIZE);
    digest->triples = version->triples;
    struct base16_decode_ctx context;
    size_t length = 0;
    base16_decode_init(&context);
    return base16_decode_update(&context, &length, digest->sum, version->digest.length,
                                version->digest.data) &&
           length == DIGEST_SIZE;
}

bool digest_equal(const Digest *a, const Digest *b)
{
    return a->triples == b->triples && memcmp(a->sum, b->sum, DIGEST_SIZE) == 0;
}

Slice digest_format(Arena *arena, const Digest *digest)
{
    Buffer text = buffer_new(2 * (size_t)DIGEST_SIZE + 1);
    buffer_append_hex(&text, digest->sum, DIGEST_SIZE);
    return buffer_finish(&text, arena);
}
