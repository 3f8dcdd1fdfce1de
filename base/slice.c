#include "base/slice.h"

#include <xxhash.h>

bool slice_ends_with(Slice slice, Slice suffix)
{
    return slice.length >= suffix.length &&
           slice_equal(slice_drop(slice, slice.length - suffix.length), suffix);
}

static int ascii_lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool slice_equal_ignoring_case(Slice a, Slice b)
{
    if (a.length != b.length) {
        return false;
    }
    for (size_t i = 0; i < a.length; i++) {
        if (ascii_lower(a.data[i]) != ascii_lower(b.data[i])) {
            return false;
        }
    }
    return true;
}

int slice_compare(Slice a, Slice b)
{
    size_t shared = a.length < b.length ? a.length : b.length;
    int order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

size_t slice_find(Slice slice, Slice needle)
{
    if (needle.length == 0) {
        return 0;
    }
    const char *found =
        slice.length ? memmem(slice.data, slice.length, needle.data, needle.length) : NULL;
    return found ? (size_t)(found - slice.data) : SLICE_NOT_FOUND;
}

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

Slice slice_trim(Slice slice)
{
    while (slice.length && is_space(slice.data[0])) {
        slice = slice_drop(slice, 1);
    }
    while (slice.length && is_space(slice.data[slice.length - 1])) {
        slice.length--;
    }
    return slice;
}

Slice slice_split(Slice *rest, char separator)
{
    Slice head = slice_take(*rest, slice_find(*rest, (Slice){&separator, 1}));
    *rest = slice_drop(*rest, head.length + 1);
    return head;
}

Slice slice_split_digits(Slice *rest)
{
    size_t count = 0;
    while (count < rest->length && rest->data[count] >= '0' && rest->data[count] <= '9') {
        count++;
    }
    Slice digits = slice_take(*rest, count);
    *rest = slice_drop(*rest, count);
    return digits;
}

bool slice_to_unsigned(Slice slice, uint64_t *value)
{
    uint64_t total = 0;
    for (size_t i = 0; i < slice.length; i++) {
        char c = slice.data[i];
        if (c < '0' || c > '9' || __builtin_mul_overflow(total, 10, &total) ||
            __builtin_add_overflow(total, c - '0', &total)) {
            return false;
        }
    }
    *value = total;
    return slice.length > 0;
}

uint64_t slice_hash(Slice slice)
{
    return XXH3_64bits(slice.data, slice.length);
}
