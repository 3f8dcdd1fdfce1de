#include "base/arena.h"

#include "base/memory.h"

#include <sanitizer/asan_interface.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SMALLEST_BLOCK = 8 * 1024,
};

struct ArenaBlock {
    ArenaBlock *previous;
    size_t size;
    alignas(max_align_t) char bytes[];
};

static void add_block(Arena *arena, size_t needed)
{
    size_t size = arena->size < SMALLEST_BLOCK ? SMALLEST_BLOCK : arena->size;
    size = size > ARENA_FULL_BLOCK ? ARENA_FULL_BLOCK : size;
    size = size < needed ? needed : size;
    size_t total = size > SIZE_MAX - sizeof(ArenaBlock) ? SIZE_MAX : sizeof(ArenaBlock) + size;
    ArenaBlock *block = memory_resize(NULL, 1, total);
    block->previous = arena->blocks;
    block->size = size;
    *arena = (Arena){block, block->bytes, size, arena->size + size, arena->reservation};
    ASAN_POISON_MEMORY_REGION(block->bytes, size);
}

static char *take(Arena *arena, size_t size, size_t alignment)
{
    size_t padding = -(uintptr_t)arena->next & (alignment - 1);
    if (!arena->next || size > arena->room || padding > arena->room - size) {
        add_block(arena, size);
        padding = 0;
    }
    char *memory = arena->next + padding;
    arena->next = memory + size;
    arena->room -= padding + size;
    ASAN_UNPOISON_MEMORY_REGION(memory, size);
    return memory;
}

void *arena_allocate(Arena *arena, size_t count, size_t size)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total)) {
        abort();
    }
    return memset(take(arena, total, alignof(max_align_t)), 0, total);
}

Slice arena_copy(Arena *arena, Slice slice)
{
    char *copy = take(arena, slice.length + 1, 1);
    if (slice.length) {
        memcpy(copy, slice.data, slice.length);
    }
    copy[slice.length] = '\0';
    return (Slice){copy, slice.length};
}

Slice arena_format(Arena *arena, const char *format, ...)
{
    char small[256];
    va_list arguments;
    va_start(arguments, format);
    int printed = vsnprintf(small, sizeof small, format, arguments);
    va_end(arguments);
    size_t length = printed < 0 ? 0 : (size_t)printed;
    if (length < sizeof small) {
        return arena_copy(arena, (Slice){small, length});
    }
    char *text = take(arena, length + 1, 1);
    va_start(arguments, format);
    vsnprintf(text, length + 1, format, arguments);
    va_end(arguments);
    return (Slice){text, length};
}

static void free_blocks(ArenaBlock *block)
{
    while (block) {
        ArenaBlock *previous = block->previous;
        free(block);
        block = previous;
    }
}

void arena_reset(Arena *arena)
{
    ArenaBlock *kept = arena->blocks;
    if (!kept || kept->size > ARENA_FULL_BLOCK) {
        arena_free(arena);
        return;
    }
    free_blocks(kept->previous);
    kept->previous = NULL;
    reservation_release(&arena->reservation);
    *arena = (Arena){kept, kept->bytes, kept->size, .size = kept->size};
    ASAN_POISON_MEMORY_REGION(kept->bytes, kept->size);
}

void arena_free(Arena *arena)
{
    free_blocks(arena->blocks);
    reservation_release(&arena->reservation);
    *arena = (Arena){0};
}
