#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>

static void *require(void *memory)
{
    if (!memory) {
        fputs("diachron: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *memory_allocate(size_t count, size_t size)
{
    return require(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *memory, size_t count, size_t size)
{
    return require(reallocarray(memory, count ? count : 1, size ? size : 1));
}
