/* The memory that one query may hold while it merges. */
#pragma once

#include "base/reservation.h"

/* Start with `{.limit = ...}`, and end with budget_close(). */
typedef struct {
    size_t limit;
    size_t used;
    Reservation reservation;
} Budget;

/* Fails unless there is room for `size` more bytes, both in the limit and in the process. */
bool budget_check(Budget *budget, size_t size, Error *error);

/* Says that a holder now has `size` bytes where it had `*held`. Fails if that is too much, but
 * counts it all the same. */
static inline bool budget_hold(Budget *budget, size_t *held, size_t size, Error *error)
{
    budget->used = budget->used - *held + size;
    *held = size;
    return budget_check(budget, 0, error);
}

static inline void budget_release(Budget *budget, size_t *held)
{
    budget->used -= *held;
    *held = 0;
}

static inline void budget_close(Budget *budget)
{
    reservation_release(&budget->reservation);
}
