/* The memory that one query may hold while it merges. */
#pragma once

#include "base/error.h"

typedef struct {
    size_t limit;
    size_t used;
    bool is_lowered; /* The process may not have as much as the setting allows. */
} Budget;

/* `setting` bytes, but no more than three quarters of what the process or its container may use. */
Budget budget_new(size_t setting);

/* Fails with ERROR_LIMIT, naming the setting, unless there is room for `size` more bytes. */
bool budget_check(const Budget *budget, size_t size, Error *error);

/* Says that a holder now has `size` bytes where it had `*held`. Fails if that is too much, but
 * counts it all the same. */
static inline bool budget_hold(Budget *budget, size_t *held, size_t size, Error *error)
{
    budget->used = budget->used - *held + size;
    *held = size;
    return budget->used <= budget->limit || budget_check(budget, 0, error);
}

static inline void budget_release(Budget *budget, size_t *held)
{
    budget->used -= *held;
    *held = 0;
}
