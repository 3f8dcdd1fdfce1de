/* Memory that is released all at once. A request or a command owns one; not thread-safe. */
#pragma once

#include "base/reservation.h"

enum {
    ARENA_FULL_BLOCK = 1024 * 1024, /* A large arena grows by so much at a time. */
};

typedef struct ArenaBlock ArenaBlock;

/* Start with `Arena arena = {0};`. */
typedef struct {
    ArenaBlock *blocks;
    char *next;
    size_t room;
    size_t size; /* Bytes taken from the heap, for owners that have a limit to keep. */
    Reservation reservation;
} Arena;

/* Zeroed memory, aligned for any type. */
void *arena_allocate(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, 1, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))

/* These two put a NUL after the slice, so its `data` is a C string too. */
Slice arena_copy(Arena *arena, Slice slice);
Slice arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For an arena that grows with a client's input: reserves its memory, and as much again for
 * the next list that doubles, until it is reset or freed. Fails as reservation_cover() does. */
static inline bool arena_reserve(Arena *arena, Error *error)
{
    return reservation_cover(&arena->reservation, 2 * arena->size, error);
}

/* Forgets all that was allocated, but keeps one block for the next round. */
void arena_reset(Arena *arena);

/* Releases everything and leaves the arena empty. */
void arena_free(Arena *arena);
