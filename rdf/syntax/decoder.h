/* What the readers of all syntaxes have in common: bytes are pushed in, in pieces of any size, and
 * what they say goes to callbacks. */
#pragma once

#include "rdf/format.h"

/* The most that one term, and so any buffer of a reader, may take. */
#define TERM_LIMIT (256 * MIB)

/* How deep brackets or elements may nest. */
enum {
    NESTING_LIMIT = 10000
};

typedef struct Decoder Decoder;

/* A reader has this as its first member. Its errors do not name the line: the caller does. */
struct Decoder {
    bool (*feed)(Decoder *decoder, Slice bytes, bool is_last, Error *error);
    void (*free)(Decoder *decoder);
    uint64_t line; /* Where the reader is, also during a callback and after a failure. */
};

/* Receives a graph. What it is given is valid during the call. A blank node that has no label in
 * the text gets a number after "-", with which no label can start. */
typedef struct {
    /* `graph` is TERM_NONE for the default graph. */
    bool (*quad)(void *context, const Triple *triple, const Term *graph, Error *error);
    void (*prefix)(void *context, Prefix prefix); /* May be NULL. */
    void *context;
} QuadListener;

static inline void decoder_free(Decoder *decoder)
{
    if (decoder) {
        decoder->free(decoder);
    }
}
