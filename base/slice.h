/* A view of bytes that something else owns. It may hold NUL, and need not end with one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *data; /* May be NULL when empty. */
    size_t length;
} Slice;

/* The slice of a string literal, as a value and as a static initialiser. */
#define SLICE(literal) ((Slice)SLICE_INIT(literal))
#define SLICE_INIT(literal)                                                                        \
    {                                                                                              \
        "" literal, sizeof(literal) - 1                                                            \
    }

/* The two arguments of printf's "%.*s". */
#define SLICE_ARGS(slice) (int)(slice).length, (slice).data ? (slice).data : ""

/* NULL gives the empty slice. */
static inline Slice slice_of(const char *text)
{
    return (Slice){text, text ? strlen(text) : 0};
}

static inline bool slice_equal(Slice a, Slice b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

static inline bool slice_starts_with(Slice slice, Slice prefix)
{
    return slice.length >= prefix.length && slice_equal((Slice){slice.data, prefix.length}, prefix);
}

/* The first `count` bytes, or all if there are fewer. */
static inline Slice slice_take(Slice slice, size_t count)
{
    return (Slice){slice.data, count < slice.length ? count : slice.length};
}

/* What follows the first `count` bytes. */
static inline Slice slice_drop(Slice slice, size_t count)
{
    return count < slice.length ? (Slice){slice.data + count, slice.length - count}
                                : (Slice){"", 0};
}

bool slice_ends_with(Slice slice, Slice suffix);

/* Ignores the case of ASCII letters only, whatever the locale. */
bool slice_equal_ignoring_case(Slice a, Slice b);

/* Orders by bytes, which for UTF-8 is by code point. */
int slice_compare(Slice a, Slice b);

/* The offset of the first `needle`, or SLICE_NOT_FOUND. */
#define SLICE_NOT_FOUND SIZE_MAX
size_t slice_find(Slice slice, Slice needle);

/* Without ASCII white space at either end. */
Slice slice_trim(Slice slice);

/* Returns what precedes the first `separator` (or everything) and moves `rest` past it. */
Slice slice_split(Slice *rest, char separator);

/* Moves `rest` past `c`, if it starts with that. */
static inline bool slice_accept(Slice *rest, char c)
{
    bool is_there = rest->length && rest->data[0] == c;
    *rest = slice_drop(*rest, is_there);
    return is_there;
}

/* Returns the decimal digits at the start of `rest`, which may be none, and moves it past them. */
Slice slice_split_digits(Slice *rest);

/* Reads a whole slice of decimal digits. False if it holds anything else, or overflows. */
bool slice_to_unsigned(Slice slice, uint64_t *value);

/* For hash tables; not part of any stored format. */
uint64_t slice_hash(Slice slice);
