#include "store/failover.h"

#include "base/clock.h"
#include "base/log.h"

/* In milliseconds. */
enum {
    AVOIDANCE_TIME = 5000,
    FIRST_PAUSE = 50,
    LONGEST_PAUSE = 1600,
};

static void choose(Failover *failover)
{
    Store *store = failover->store;
    size_t best = SIZE_MAX;
    for (size_t step = 0; step < store->endpoint_count; step++) {
        size_t i = (failover->first + step) % store->endpoint_count;
        if (!(failover->untried >> i & 1)) {
            continue;
        }
        int64_t avoided_until = store->endpoints[i].avoided_until;
        if (!avoided_until || avoided_until < clock_ticks()) {
            best = i;
            break;
        }
        best = best == SIZE_MAX ? i : best;
    }
    best = best == SIZE_MAX ? 0 : best;
    failover->untried &= ~(UINT64_C(1) << best);
    failover->endpoint = &store->endpoints[best];
}

Failover failover_new(Store *store, const StoreQuery *query)
{
    uint64_t all = UINT64_MAX >> (64 - store->endpoint_count);
    uint64_t eligible = (query->replicas << 1 | !query->skips_store) & all;
    Failover failover = {
        .store = store,
        .eligible = eligible,
        .untried = eligible,
        .first = query->is_repeatable && eligible > 1 ? store->turn++ : 0,
        .most_retries = query->patience ? 0 : store->config->limits.retries,
    };
    choose(&failover);
    return failover;
}

bool failover_has_alternative(const Failover *failover)
{
    return failover->untried != 0;
}

bool failover_advance(Failover *failover, Task *task, Error *error)
{
    failover->endpoint->avoided_until = clock_ticks() + (int64_t)AVOIDANCE_TIME * 1000;
    if (!failover->untried) {
        TRY(failover->retries < failover->most_retries);
        int64_t pause = failover->retries < 5 ? FIRST_PAUSE << failover->retries : LONGEST_PAUSE;
        TRY(task_sleep(task, pause, error));
        failover->retries++;
        failover->untried = failover->eligible;
    }
    log_line(LOG_LEVEL_DEBUG, "trying again: %s", error->message);
    choose(failover);
    return true;
}

void failover_note_success(Failover *failover)
{
    if (failover->endpoint->avoided_until) {
        failover->endpoint->avoided_until = 0;
    }
}
