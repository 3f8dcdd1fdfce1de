#include "base/reservation.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory_cap.h"

#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

/* In milliseconds. The first does not run while a refused reservation is still to be released. */
enum {
    SHORTEST_WAIT = 200,
    LONGEST_WAIT = 5000,
};

static size_t limit;
static atomic_size_t total;
static atomic_size_t refused_count; /* Those reservations will soon be released. */

static void find_limit(void)
{
    limit = memory_cap() / 4 * 3;
}

size_t reservation_ceiling(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_limit);
    return limit;
}

static bool take(size_t size)
{
    size_t before = total;
    do {
        TRY(before <= limit - size);
    } while (!atomic_compare_exchange_weak(&total, &before, before + size));
    return true;
}

/* Requests that grow side by side run out together. So they give up one at a time, and the others
 * go on with what that frees. */
static bool take_in_turn(Reservation *reservation, size_t size)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    Instant deadline = clock_now() + LONGEST_WAIT;
    struct timespec until = {.tv_sec = deadline / 1000, .tv_nsec = deadline % 1000 * 1000000};
    bool has_turn = pthread_mutex_timedlock(&turn, &until) == 0;
    bool is_taken = take(size);
    for (int waited = 0; !is_taken && clock_now() < deadline && waited < SHORTEST_WAIT;) {
        clock_sleep(1);
        waited += !refused_count;
        is_taken = take(size);
    }
    reservation->is_refused = !is_taken;
    refused_count += reservation->is_refused;
    if (has_turn) {
        pthread_mutex_unlock(&turn);
    }
    return is_taken;
}

bool reservation_grow(Reservation *reservation, size_t size, Error *error)
{
    assert(size > reservation->size);
    size_t most = reservation_ceiling();
    if (size > most) {
        return FAIL(error, ERROR_LIMIT,
                    "this could take more than %zu MiB, three quarters of the memory that the "
                    "process may have; ask for less, or let it have more",
                    most / MIB);
    }
    size_t more = size - reservation->size;
    if (reservation->is_refused || (!take(more) && !take_in_turn(reservation, more))) {
        return FAIL(error, ERROR_BUSY,
                    "other requests hold the memory that this one needs; try again");
    }
    reservation->size = size;
    return true;
}

void reservation_release(Reservation *reservation)
{
    if (reservation->size || reservation->is_refused) {
        total -= reservation->size;
        refused_count -= reservation->is_refused;
        *reservation = (Reservation){0};
    }
}
