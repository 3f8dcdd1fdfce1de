/* What every fuzz target defines, and how it reports a broken promise. */
#pragma once

#include "base/slice.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: broken: %s\n", __FILE__, __LINE__, #condition);                \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

static inline Slice fuzz_input(const uint8_t *data, size_t size)
{
    return (Slice){size ? (const char *)data : "", size};
}

/* A file in memory that holds `bytes`; the caller closes it. */
static inline int fuzz_file(Slice bytes)
{
    int file = memfd_create("input", MFD_CLOEXEC);
    REQUIRE(file >= 0 && pwrite(file, bytes.data, bytes.length, 0) == (ssize_t)bytes.length);
    return file;
}
