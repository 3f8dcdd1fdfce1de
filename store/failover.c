#include "store/failover.h"

#include "base/clock.h"
#include "base/log.h"

/* In milliseconds. */
enum {
    SHUNNING_TIME = 5000,
    FIRST_PAUSE = 50,
    LONGEST_PAUSE = 1600,
};

static void choose(Route *route)
{
    Store *store = route->store;
    size_t best = SIZE_MAX;
    for (size_t step = 0; step < store->endpoint_count; step++) {
        size_t i = (route->first + step) % store->endpoint_count;
        if (!(route->untried >> i & 1)) {
            continue;
        }
        int64_t shunned_until = store->endpoints[i].shunned_until;
        if (!shunned_until || shunned_until < clock_ticks()) {
            best = i;
            break;
        }
        best = best == SIZE_MAX ? i : best;
    }
    best = best == SIZE_MAX ? 0 : best;
    route->untried &= ~(UINT64_C(1) << best);
    route->endpoint = &store->endpoints[best];
}

Route route_new(Store *store, const StoreQuery *query)
{
    uint64_t all = UINT64_MAX >> (64 - store->endpoint_count);
    uint64_t eligible = (query->replicas << 1 | !query->skips_store) & all;
    Route route = {
        .store = store,
        .eligible = eligible,
        .untried = eligible,
        .first = query->is_repeatable && eligible > 1 ? store->turn++ : 0,
        .most_retries = query->patience ? 0 : store->config->limits.retries,
    };
    choose(&route);
    return route;
}

bool route_has_alternative(const Route *route)
{
    return route->untried != 0;
}

bool route_fail_over(Route *route, Task *task, Error *error)
{
    route->endpoint->shunned_until = clock_ticks() + (int64_t)SHUNNING_TIME * 1000;
    if (!route->untried) {
        TRY(route->retries < route->most_retries);
        int64_t pause = route->retries < 5 ? FIRST_PAUSE << route->retries : LONGEST_PAUSE;
        TRY(task_sleep(task, pause, error));
        route->retries++;
        route->untried = route->eligible;
    }
    log_line(LOG_LEVEL_DEBUG, "trying again: %s", error->message);
    choose(route);
    return true;
}

void route_note_success(Route *route)
{
    if (route->endpoint->shunned_until) {
        route->endpoint->shunned_until = 0;
    }
}
