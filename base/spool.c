#include "base/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define BLOCK_SIZE (64 * KIB)

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static bool fail_on_disk(const char *action, Error *error)
{
    return FAIL(error, ERROR_SYSTEM,
                "cannot %s a temporary file in %s: %s; TMPDIR chooses the folder", action,
                temporary_folder(), strerror(errno));
}

static bool create_file(Spool *spool, Error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/diachron-XXXXXX", temporary_folder());
    spool->descriptor = mkostemp(path, O_CLOEXEC);
    TRY(spool->descriptor >= 0 || fail_on_disk("create", error));
    spool->has_file = true;
    unlink(path);
    return true;
}

static bool flush(Spool *spool, Error *error)
{
    TRY(spool->has_file || create_file(spool, error));
    for (Slice rest = buffer_slice(&spool->tail); rest.length;) {
        ssize_t written = write(spool->descriptor, rest.data, rest.length);
        TRY(written >= 0 || errno == EINTR || fail_on_disk("write", error));
        rest = slice_drop(rest, written > 0 ? (size_t)written : 0);
    }
    spool->file_size += spool->tail.length;
    buffer_clear(&spool->tail);
    return true;
}

bool spool_add(Spool *spool, Slice record, Error *error)
{
    uint32_t length = (uint32_t)record.length;
    TRY(length == record.length || FAIL(error, ERROR_LIMIT, "a line is longer than 4 GiB"));
    /* Less than a block, and then one record. */
    spool->tail.maximum = BUFFER_UNBOUNDED;
    buffer_append(&spool->tail, (Slice){(const char *)&length, sizeof length});
    buffer_append(&spool->tail, record);
    return spool->tail.length < BLOCK_SIZE || flush(spool, error);
}

void spool_free(Spool *spool)
{
    if (spool->has_file) {
        close(spool->descriptor);
    }
    buffer_free(&spool->tail);
    *spool = (Spool){0};
}

static bool read_block(SpoolCursor *cursor, size_t size, Error *error)
{
    const Spool *spool = cursor->spool;
    Buffer *window = &cursor->window;
    if (cursor->position >= spool->file_size) {
        buffer_append(window,
                      (Slice){spool->tail.data + (cursor->position - spool->file_size), size});
        cursor->position += size;
        return true;
    }
    buffer_reserve(window, size);
    ssize_t count =
        pread(spool->descriptor, window->data + window->length, size, (off_t)cursor->position);
    if (count <= 0) {
        return (count < 0 && errno == EINTR) || fail_on_disk("read", error);
    }
    window->length += (size_t)count;
    cursor->position += (size_t)count;
    return true;
}

/* Makes the window hold `count` bytes that are not used yet. */
static bool fill_window(SpoolCursor *cursor, size_t count, Error *error)
{
    Buffer *window = &cursor->window;
    while (window->length - cursor->used < count) {
        /* A block, or one record if that is longer. */
        window->maximum = BUFFER_UNBOUNDED;
        buffer_consume(window, cursor->used);
        cursor->used = 0;
        uint64_t left = cursor->end - cursor->position;
        TRY(left ||
            FAIL(error, ERROR_SYSTEM, "a temporary file in %s is damaged", temporary_folder()));
        size_t size = count > BLOCK_SIZE ? count - window->length : BLOCK_SIZE - window->length;
        TRY(read_block(cursor, size < left ? size : (size_t)left, error));
    }
    return true;
}

Step spool_next(SpoolCursor *cursor, Slice *record, Error *error)
{
    uint32_t length = 0;
    if (cursor->position == cursor->end && cursor->used == cursor->window.length) {
        return STEP_END;
    }
    if (!fill_window(cursor, sizeof length, error)) {
        return STEP_ERROR;
    }
    memcpy(&length, cursor->window.data + cursor->used, sizeof length);
    cursor->used += sizeof length;
    if (!fill_window(cursor, length, error)) {
        return STEP_ERROR;
    }
    *record = (Slice){cursor->window.data + cursor->used, length};
    cursor->used += length;
    return STEP_ROW;
}

void spool_cursor_free(SpoolCursor *cursor)
{
    buffer_free(&cursor->window);
}
