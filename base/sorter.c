#include "base/sorter.h"

#include "base/memory.h"
#include "base/spool.h"

#include <assert.h>
#include <stdlib.h>

/* A sorted stretch of the spool. Each takes 64 KiB while they are merged. */
typedef struct {
    uint64_t start;
    uint64_t end;
    SpoolCursor cursor;
    Slice line;
} Run;

struct Sorter {
    size_t memory;
    Arena batch; /* The bytes of `lines`. */
    Slice *lines;
    size_t count;
    size_t capacity;
    size_t position;
    bool is_sorted;

    Arena arena;
    Spool spool;
    LIST(Run) runs;
    LIST(Run *) heap; /* The runs that have a line, the least first. */
    bool is_merging;
    Buffer last;
};

Sorter *sorter_new(size_t memory)
{
    Sorter *sorter = memory_allocate(1, sizeof *sorter);
    sorter->memory = memory;
    /* One line, which the spool limits to 4 GiB. */
    sorter->last = buffer_unbounded();
    return sorter;
}

static int compare_lines(const void *a, const void *b)
{
    return slice_compare(*(const Slice *)a, *(const Slice *)b);
}

static void sort_batch(Sorter *sorter)
{
    if (!sorter->count) {
        return;
    }
    qsort(sorter->lines, sorter->count, sizeof(Slice), compare_lines);
    size_t kept = 1;
    for (size_t i = 1; i < sorter->count; i++) {
        if (!slice_equal(sorter->lines[i], sorter->lines[kept - 1])) {
            sorter->lines[kept++] = sorter->lines[i];
        }
    }
    sorter->count = kept;
}

static bool spill(Sorter *sorter, Error *error)
{
    sort_batch(sorter);
    uint64_t start = spool_size(&sorter->spool);
    for (size_t i = 0; i < sorter->count; i++) {
        TRY(spool_add(&sorter->spool, sorter->lines[i], error));
    }
    LIST_PUSH(&sorter->arena, &sorter->runs,
              (Run){.start = start, .end = spool_size(&sorter->spool)});
    arena_free(&sorter->batch);
    sorter->count = 0;
    return true;
}

bool sorter_add(Sorter *sorter, Slice line, Error *error)
{
    assert(!sorter->is_sorted);
    if (sorter->count == sorter->capacity) {
        sorter->capacity = sorter->capacity ? sorter->capacity * 2 : 64;
        sorter->lines = memory_resize(sorter->lines, sorter->capacity, sizeof(Slice));
    }
    sorter->lines[sorter->count++] = arena_copy(&sorter->batch, line);
    /* qsort() takes a copy of the array. */
    size_t taken = sorter->batch.size - sorter->batch.room + 2 * sorter->count * sizeof(Slice);
    return taken < sorter->memory || spill(sorter, error);
}

static void sift_down(Sorter *sorter, size_t at)
{
    Run **heap = sorter->heap.items;
    for (size_t child; (child = 2 * at + 1) < sorter->heap.count; at = child) {
        child += child + 1 < sorter->heap.count &&
                 slice_compare(heap[child + 1]->line, heap[child]->line) < 0;
        if (slice_compare(heap[at]->line, heap[child]->line) <= 0) {
            break;
        }
        Run *moved = heap[at];
        heap[at] = heap[child];
        heap[child] = moved;
    }
}

static bool start_merge(Sorter *sorter, Error *error)
{
    sorter->heap.count = 0;
    for (size_t i = 0; i < sorter->runs.count; i++) {
        Run *run = &sorter->runs.items[i];
        spool_cursor_free(&run->cursor);
        run->cursor =
            (SpoolCursor){.spool = &sorter->spool, .position = run->start, .end = run->end};
        Step step = spool_next(&run->cursor, &run->line, error);
        TRY(step != STEP_ERROR);
        if (step == STEP_ROW) {
            LIST_PUSH(&sorter->arena, &sorter->heap, run);
        }
    }
    for (size_t i = sorter->heap.count / 2; i-- > 0;) {
        sift_down(sorter, i);
    }
    sorter->is_merging = true;
    return true;
}

static Step merge_next(Sorter *sorter, Slice *line, Error *error)
{
    if (!sorter->is_merging && !start_merge(sorter, error)) {
        return STEP_ERROR;
    }
    if (!sorter->heap.count) {
        return STEP_END;
    }
    Run **least = sorter->heap.items;
    buffer_clear(&sorter->last);
    buffer_append(&sorter->last, (*least)->line);
    *line = buffer_slice(&sorter->last);
    do {
        Step step = spool_next(&(*least)->cursor, &(*least)->line, error);
        if (step == STEP_ERROR) {
            return STEP_ERROR;
        }
        if (step == STEP_END) {
            *least = sorter->heap.items[--sorter->heap.count];
        }
        sift_down(sorter, 0);
    } while (sorter->heap.count && slice_equal((*least)->line, *line));
    return STEP_ROW;
}

static bool finish_adding(Sorter *sorter, Error *error)
{
    sorter->is_sorted = true;
    if (!sorter->runs.count) {
        sort_batch(sorter);
        return true;
    }
    TRY(spill(sorter, error));
    free(sorter->lines);
    sorter->lines = NULL;
    return true;
}

Step sorter_next(Sorter *sorter, Slice *line, Error *error)
{
    if (!sorter->is_sorted && !finish_adding(sorter, error)) {
        return STEP_ERROR;
    }
    if (sorter->runs.count) {
        return merge_next(sorter, line, error);
    }
    if (!sorter->lines || sorter->position == sorter->count) {
        return STEP_END;
    }
    *line = sorter->lines[sorter->position++];
    return STEP_ROW;
}

void sorter_rewind(Sorter *sorter)
{
    sorter->position = 0;
    sorter->is_merging = false;
}

void sorter_free(Sorter *sorter)
{
    if (!sorter) {
        return;
    }
    for (size_t i = 0; i < sorter->runs.count; i++) {
        spool_cursor_free(&sorter->runs.items[i].cursor);
    }
    spool_free(&sorter->spool);
    buffer_free(&sorter->last);
    arena_free(&sorter->batch);
    arena_free(&sorter->arena);
    free(sorter->lines);
    free(sorter);
}
