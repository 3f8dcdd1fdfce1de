/* Heap allocation that never returns NULL.
 *
 * Whatever grows with a user's input is held to a limit by its owner, so running out of memory
 * here is a fault of the machine, and ends the process with a message. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed memory, released with free(). */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));

/* As realloc() for `count` elements; what is added is not zeroed. */
void *memory_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
