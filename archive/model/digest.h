/* A version's digest: the sum, modulo 2^256, of the SHA-256 of each of its triples' lines of
 * canonical N-Triples. It does not depend on order, and follows from a difference alone. */
#pragma once

#include "archive/model/triple_set.h"
#include "catalog/dataset.h"

enum {
    DIGEST_SIZE = 32
};

/* {0} is the digest of no triples. */
typedef struct {
    uint8_t sum[DIGEST_SIZE]; /* Big-endian. */
    uint64_t triples;
} Digest;

/* The SHA-256 of a line's key and a line feed. */
void line_hash(Slice line, uint8_t hash[DIGEST_SIZE]);

bool digest_add(Digest *digest, TripleSet *lines, Error *error);
bool digest_subtract(Digest *digest, TripleSet *lines, Error *error);

/* What the dictionary says of a version; NULL stands for an empty one. False if it says nothing. */
bool digest_of_version(const Version *version, Digest *digest);

bool digest_equal(const Digest *a, const Digest *b);

/* The sum in lower-case hexadecimal. */
Slice digest_format(Arena *arena, const Digest *digest);
