/* The memory that all requests share. Whatever grows with a client's input reserves what it holds,
 * so that requests which together would exhaust the process are refused instead. */
#pragma once

#include "base/error.h"

/* Starts as {0}. It only grows, until it is released, which it must be even if refused. */
typedef struct {
    size_t size;
    bool is_refused; /* It then grows no more. */
} Reservation;

enum {
    /* So much needs no reservation, so ordinary queries go on while large ones hold all the rest.
     */
    UNRESERVED_BYTES = 256 * 1024,
};

/* What all reservations together may come to: three quarters of what the process may have. */
size_t reservation_ceiling(void);

/* The slow path of reservation_cover(). */
bool reservation_grow(Reservation *reservation, size_t size, Error *error);

/* Makes the reservation cover `size` bytes. Fails with ERROR_LIMIT if they are past
 * reservation_ceiling() on their own, and with ERROR_BUSY if they are so beside other reservations
 * and stay so for a moment. */
static inline bool reservation_cover(Reservation *reservation, size_t size, Error *error)
{
    return size <= UNRESERVED_BYTES || size <= reservation->size ||
           reservation_grow(reservation, size, error);
}

void reservation_release(Reservation *reservation);
