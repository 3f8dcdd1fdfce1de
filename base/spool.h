/* Records that are written once and then read in order, as often as needed. The first 64 KiB stay
 * in memory, and the rest goes to a nameless file in TMPDIR (else /tmp). Start with {0}. */
#pragma once

#include "base/buffer.h"
#include "base/list.h"
#include "base/step.h"

typedef struct {
    bool has_file;
    int descriptor;
    uint64_t file_size;
    Buffer tail; /* What follows the file. */
} Spool;

/* Reads the records between two values of spool_size(). Start with {spool, start, end}. */
typedef struct {
    const Spool *spool;
    uint64_t position;
    uint64_t end;
    Buffer window;
    size_t used;
} SpoolCursor;

bool spool_add(Spool *spool, Slice record, Error *error);

static inline uint64_t spool_size(const Spool *spool)
{
    return spool->file_size + spool->tail.length;
}

/* Leaves it empty and usable. */
void spool_free(Spool *spool);

static inline SpoolCursor spool_read(const Spool *spool)
{
    return (SpoolCursor){.spool = spool, .end = spool_size(spool)};
}

/* The record is valid until the next call, and is not aligned. */
Step spool_next(SpoolCursor *cursor, Slice *record, Error *error);

void spool_cursor_free(SpoolCursor *cursor);
