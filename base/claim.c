#include "base/claim.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory_cap.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    MILLISECONDS_OF_A_TURN = 200,
    SECONDS_IN_LINE = 5,
};

static size_t ceiling;
static atomic_size_t total;

static void find_ceiling(void)
{
    ceiling = memory_cap() / 4 * 3;
}

size_t claim_ceiling(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_ceiling);
    return ceiling;
}

static bool take(size_t size)
{
    size_t before = total;
    do {
        TRY(before <= ceiling - size);
    } while (!atomic_compare_exchange_weak(&total, &before, before + size));
    return true;
}

/* Requests that grow side by side run out together. So they give up one at a time, and the others
 * go on with what that frees. */
static bool take_in_turn(size_t size)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    struct timespec deadline;
    timespec_get(&deadline, TIME_UTC);
    deadline.tv_sec += SECONDS_IN_LINE;
    TRY(pthread_mutex_timedlock(&turn, &deadline) == 0);
    bool is_taken = take(size);
    for (int waited = 0; !is_taken && waited < MILLISECONDS_OF_A_TURN; waited++) {
        clock_sleep(1);
        is_taken = take(size);
    }
    pthread_mutex_unlock(&turn);
    return is_taken;
}

bool claim_grow(MemoryClaim *claim, size_t size, Error *error)
{
    size_t most = claim_ceiling();
    if (size > most) {
        return FAIL(error, ERROR_LIMIT,
                    "this could take more than %zu MiB, three quarters of the memory that the "
                    "process may have; ask for less, or let it have more",
                    most / MIB);
    }
    size_t more = size - claim->size;
    if (!take(more) && !take_in_turn(more)) {
        return FAIL(error, ERROR_BUSY,
                    "other requests hold the memory that this one needs; try again");
    }
    claim->size = size;
    return true;
}

void claim_release(MemoryClaim *claim)
{
    if (claim->size) {
        total -= claim->size;
        claim->size = 0;
    }
}
