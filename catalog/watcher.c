#include "catalog/watcher.h"

#include "base/log.h"

#include <signal.h>
#include <time.h>

/* In ticks. */
enum {
    IDLE_AFTER = 10 * 1000 * 1000,
    LONGEST_WAIT = 20 * 1000,
    QUICK_FAILURE = 1000 * 1000,
};

static void initialise_condition(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

static void wait_for(pthread_cond_t *condition, pthread_mutex_t *mutex, int64_t ticks)
{
    struct timespec end;
    clock_gettime(CLOCK_MONOTONIC, &end);
    int64_t microseconds = end.tv_nsec / 1000 + ticks;
    end.tv_sec += microseconds / 1000000;
    end.tv_nsec = microseconds % 1000000 * 1000;
    pthread_cond_timedwait(condition, mutex, &end);
}

void watch_initialise(Watch *watch, const Config *config)
{
    watch->config = config;
    pthread_mutex_init(&watch->mutex, NULL);
    initialise_condition(&watch->progress);
}

void watch_destroy(Watch *watch)
{
    pthread_cond_destroy(&watch->progress);
    pthread_mutex_destroy(&watch->mutex);
}

void watch_wait(Watch *watch)
{
    wait_for(&watch->progress, &watch->mutex, LONGEST_WAIT);
}

/* Only this thread changes the snapshot, so it may read it without the mutex. */
static bool read_dictionary(Watcher *watcher, DictionarySnapshot *fresh, Error *error)
{
    const Limits *limits = &watcher->watch->config->limits;
    TaskOptions options = {.time_limit = limits->silence_time + limits->query_time,
                           .stop = &watcher->watch->is_stopping};
    Task *task = task_new(&options);
    int64_t start = clock_ticks();
    bool ok = false;
    uint64_t tries = 0;
    do {
        ok = dictionary_refresh(&watcher->dictionary, task, &watcher->snapshot, fresh, error);
    } while (!ok && tries++ < limits->retries && clock_ticks() - start < QUICK_FAILURE);
    task_free(task);
    return ok;
}

static void report(const Watcher *watcher, const Error *failure)
{
    if (!watcher->as_of || watcher->watch->is_stopping) {
        return;
    }
    if (failure->kind && !watcher->failure.kind) {
        log_line(LOG_LEVEL_WARNING, "%s", failure->message);
    } else if (!failure->kind && watcher->failure.kind) {
        log_line(LOG_LEVEL_INFO, "%sthe store \"%.*s\" answers again",
                 watcher->dictionary.endpoint ? "a replica of " : "",
                 SLICE_ARGS(store_name(watcher->dictionary.store)));
    }
}

static void take_reading(Watcher *watcher)
{
    Watch *watch = watcher->watch;
    watcher->reading_since = clock_ticks();
    int64_t pause = watcher->reading_since - watcher->idle_since;
    if (watcher->failure.kind && pause > watch->config->catalog_freshness * 1000) {
        watcher->failure.kind = ERROR_NONE; /* After an idle time, an old failure says nothing. */
        watch->changes++;
    }
    pthread_mutex_unlock(&watch->mutex);

    DictionarySnapshot fresh = {0};
    Error failure = {0};
    bool ok = read_dictionary(watcher, &fresh, &failure);
    if (ok) {
        failure.kind = ERROR_NONE;
    }
    report(watcher, &failure);
    bool is_news = !ok || !watcher->as_of || watcher->failure.kind ||
                   !dictionary_snapshot_equal(&fresh, &watcher->snapshot);

    pthread_mutex_lock(&watch->mutex);
    if (ok) {
        dictionary_snapshot_free(&watcher->snapshot);
        watcher->snapshot = fresh;
    }
    watcher->failure = failure;
    watcher->as_of = watcher->reading_since;
    watcher->reading_since = 0;
    watcher->idle_since = clock_ticks();
    watch->changes += is_news;
    pthread_cond_broadcast(&watch->progress);
}

/* Two readings in each period of freshness mean that a busy process never has to wait for one. */
static void *run_watcher(void *argument)
{
    Watcher *watcher = argument;
    Watch *watch = watcher->watch;
    pthread_mutex_lock(&watch->mutex);
    while (!watch->is_stopping) {
        int64_t now = clock_ticks();
        int64_t turn = watcher->as_of + watch->config->catalog_freshness * 1000 / 2;
        watcher->is_idle = now - watch->last_use > IDLE_AFTER;
        if (watcher->wanted > watcher->as_of || (!watcher->is_idle && now >= turn)) {
            take_reading(watcher);
        } else if (watcher->is_idle) {
            pthread_cond_wait(&watcher->call, &watch->mutex);
        } else {
            wait_for(&watcher->call, &watch->mutex, turn - now);
        }
    }
    pthread_mutex_unlock(&watch->mutex);
    return NULL;
}

/* Signals are for the thread that the program has chosen. */
static void start_thread(Watcher *watcher)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int code = pthread_create(&watcher->thread, NULL, run_watcher, watcher);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    watcher->has_thread = code == 0;
    if (code) {
        error_set(&watcher->failure, ERROR_SYSTEM, "cannot start a thread: %s", strerror(code));
        watcher->as_of = clock_ticks();
        watcher->watch->changes++;
    }
}

void watcher_initialise(Watcher *watcher, Watch *watch, const Dictionary *dictionary)
{
    *watcher = (Watcher){.watch = watch, .dictionary = *dictionary};
    initialise_condition(&watcher->call);
}

void watcher_demand(Watcher *watcher, int64_t horizon)
{
    if (horizon > watcher->wanted) {
        watcher->wanted = horizon;
    }
    if (!watcher->has_thread) {
        start_thread(watcher);
    } else if (!watcher->reading_since && (watcher->is_idle || horizon > watcher->as_of)) {
        pthread_cond_signal(&watcher->call);
    }
}

void watcher_destroy(Watcher *watcher)
{
    if (watcher->has_thread) {
        pthread_mutex_lock(&watcher->watch->mutex);
        pthread_cond_signal(&watcher->call);
        pthread_mutex_unlock(&watcher->watch->mutex);
        pthread_join(watcher->thread, NULL);
    }
    pthread_cond_destroy(&watcher->call);
    dictionary_snapshot_free(&watcher->snapshot);
}
