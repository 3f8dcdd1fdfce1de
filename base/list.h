/* Arrays that grow inside an arena. A list starts as {0}. */
#pragma once

#include "base/arena.h"

#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type takes none */                   \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Appends a value. `list` is a pointer and is evaluated more than once; the value is evaluated
 * first, so it may itself add to the list. Items move when the list grows. */
#define LIST_PUSH(arena, list, ...)                                                                \
    do {                                                                                           \
        __typeof__(*(list)->items) list_item = (__VA_ARGS__);                                      \
        if ((list)->count >= (list)->capacity) {                                                   \
            (list)->items = list_grow(arena, (list)->items, (list)->count, &(list)->capacity,      \
                                      sizeof *(list)->items);                                      \
        }                                                                                          \
        (list)->items[(list)->count++] = list_item;                                                \
    } while (0)

/* Appends every item of another list. */
#define LIST_APPEND(arena, list, others)                                                           \
    do {                                                                                           \
        for (size_t list_index = 0; list_index < (others)->count; list_index++) {                  \
            LIST_PUSH(arena, list, (others)->items[list_index]);                                   \
        }                                                                                          \
    } while (0)

void *list_grow(Arena *arena, const void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

typedef LIST(Slice) Slices;

/* Where `slice` is, or SLICE_NOT_FOUND. These search from the start: large sets want a Map. */
size_t slices_find(const Slices *slices, Slice slice);
bool slices_contain(const Slices *slices, Slice slice);

/* Append what the list does not hold yet. */
void slices_add(Arena *arena, Slices *slices, Slice slice);
void slices_add_all(Arena *arena, Slices *slices, const Slices *others);

/* Lists as sets. The results are new lists, in the order of `a` and then `b`. */
Slices slices_union(Arena *arena, const Slices *a, const Slices *b);
Slices slices_intersection(Arena *arena, const Slices *a, const Slices *b);
Slices slices_difference(Arena *arena, const Slices *a, const Slices *b);
bool slices_contain_all(const Slices *slices, const Slices *others);
bool slices_contain_any(const Slices *slices, const Slices *others);
