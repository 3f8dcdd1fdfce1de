#include "catalog/runtime.h"

#include "base/memory.h"
#include "catalog/assembly.h"
#include "catalog/described.h"
#include "config/address.h"

#include <stdlib.h>

/* In ticks: how long one of several backends may keep a query waiting that may not need it. */
enum {
    PATIENCE = 200 * 1000
};

struct Runtime {
    Arena arena;
    Config *config;
    Backends backends;
    Watch watch;
    CatalogSnapshot
        *shared; /* The last one without an overdue backend. Guarded by the watch's mutex. */
};

static bool open_backend(Runtime *runtime, size_t place, Error *error)
{
    const Config *config = runtime->config;
    const BackendConfig *settings = &config->backends.items[place];
    Store *store = store_open(config, settings, error);
    TRY(store);
    Backend backend = {settings, store, .watcher_count = 1 + settings->replicas.count};
    backend.watchers = ARENA_ARRAY(&runtime->arena, Watcher, backend.watcher_count);
    int64_t patience = config->limits.silence_time;
    if (settings->replicas.count && config->limits.connect_time < patience) {
        patience = config->limits.connect_time;
    }
    for (size_t i = 0; i < backend.watcher_count; i++) {
        Dictionary dictionary = {store, place, settings->dictionary, i, patience};
        watcher_initialise(&backend.watchers[i], &runtime->watch, &dictionary);
    }
    LIST_PUSH(&runtime->arena, &runtime->backends, backend);
    return described_read(config, place, &runtime->backends.items[place].described, error);
}

Runtime *runtime_open(Config *config, Error *error)
{
    Runtime *runtime = memory_allocate(1, sizeof *runtime);
    runtime->config = config;
    watch_initialise(&runtime->watch, config);
    for (size_t i = 0; i < config->backends.count; i++) {
        if (!open_backend(runtime, i, error)) {
            runtime_close(runtime);
            return NULL;
        }
    }
    return runtime;
}

void runtime_close(Runtime *runtime)
{
    if (!runtime) {
        return;
    }
    runtime->watch.is_stopping = true;
    for (size_t i = 0; i < runtime->backends.count; i++) {
        Backend *backend = &runtime->backends.items[i];
        for (size_t j = 0; j < backend->watcher_count; j++) {
            watcher_destroy(&backend->watchers[j]);
        }
        dictionary_snapshot_free(&backend->described);
        store_close(backend->store);
    }
    catalog_release((const Catalog *)runtime->shared);
    watch_destroy(&runtime->watch);
    config_free(runtime->config);
    arena_free(&runtime->arena);
    free(runtime);
}

const Config *runtime_config(const Runtime *runtime)
{
    return runtime->config;
}

Store *runtime_store(const Runtime *runtime, size_t backend)
{
    return runtime->backends.items[backend].store;
}

Store *runtime_open_service(Runtime *runtime, Slice address, Error *error)
{
    for (size_t i = 0; i < runtime->backends.count; i++) {
        const Backend *backend = &runtime->backends.items[i];
        bool is_backend = address_equal(address, store_address(backend->store));
        for (size_t j = 0; j < backend->config->replicas.count; j++) {
            is_backend |= address_equal(address, backend->config->replicas.items[j]);
        }
        if (is_backend) {
            return store_retain(backend->store);
        }
    }
    if (config_allows(&runtime->config->allowed_services, address)) {
        return store_open_remote(runtime->config, address, error);
    }
    error_set(
        error, ERROR_FORBIDDEN,
        "SERVICE <%.*s> is neither a backend nor in the setting allowed_services",
        SLICE_ARGS(slice_find(address, SLICE("@")) == SLICE_NOT_FOUND ? address : SLICE("...")));
    return NULL;
}

/* The functions down to runtime_catalog() are called with the watch's mutex. */

static int64_t usual_horizon(const Runtime *runtime)
{
    int64_t horizon = clock_ticks() - runtime->config->catalog_freshness * 1000;
    return horizon > 0 ? horizon : 1;
}

static bool is_slow(const Backend *backend, int64_t asked)
{
    int64_t since = backend->watchers[0].reading_since;
    return clock_ticks() - (since && since < asked ? since : asked) > PATIENCE;
}

/* `is_insistent` gives a backend that was down the chance to show that it is back. */
static bool is_worth_waiting_for(const Runtime *runtime, const Backend *backend, int64_t horizon,
                                 int64_t asked, bool is_insistent)
{
    const Watcher *own = &backend->watchers[0];
    bool has_no_replica = backend->watcher_count == 1;
    bool is_alone = runtime->backends.count == 1;
    if (backend_is_overdue(backend, horizon)) {
        return is_alone || !is_slow(backend, asked);
    }
    return is_insistent && own->as_of < horizon &&
           ((is_alone && has_no_replica) || !is_slow(backend, asked));
}

static void await_backends(Runtime *runtime, Task *task, int64_t horizon, bool is_insistent)
{
    int64_t asked = clock_ticks();
    runtime->watch.last_use = asked;
    for (size_t i = 0; i < runtime->backends.count; i++) {
        for (size_t j = 0; j < runtime->backends.items[i].watcher_count; j++) {
            watcher_demand(&runtime->backends.items[i].watchers[j], horizon);
        }
    }
    for (size_t i = 0; i < runtime->backends.count; i++) {
        const Backend *backend = &runtime->backends.items[i];
        Error ignored;
        while (is_worth_waiting_for(runtime, backend, horizon, asked, is_insistent) &&
               task_check(task, &ignored)) {
            watch_wait(&runtime->watch);
        }
    }
}

static size_t count_overdue(const Runtime *runtime, int64_t horizon)
{
    size_t count = 0;
    for (size_t i = 0; i < runtime->backends.count; i++) {
        count += backend_is_overdue(&runtime->backends.items[i], horizon);
    }
    return count;
}

static const Catalog *take_snapshot(Runtime *runtime, int64_t horizon)
{
    if (count_overdue(runtime, horizon)) {
        return &snapshot_new(&runtime->watch, &runtime->backends, horizon)->catalog;
    }
    if (!runtime->shared || runtime->shared->changes != runtime->watch.changes) {
        catalog_release((const Catalog *)runtime->shared);
        runtime->shared = snapshot_new(&runtime->watch, &runtime->backends, horizon);
    }
    return catalog_retain(&runtime->shared->catalog);
}

const Catalog *runtime_catalog(Runtime *runtime, Task *task)
{
    pthread_mutex_lock(&runtime->watch.mutex);
    int64_t horizon = usual_horizon(runtime);
    await_backends(runtime, task, horizon, false);
    const Catalog *catalog = take_snapshot(runtime, horizon);
    pthread_mutex_unlock(&runtime->watch.mutex);
    return catalog;
}

static bool has_failure(const Catalog *catalog)
{
    for (size_t i = 0; i < catalog->backends.count; i++) {
        if (catalog->backends.items[i].failure) {
            return true;
        }
    }
    return false;
}

/* Waits until one of the backends that were overdue no longer is. */
static bool await_overdue(Runtime *runtime, Task *task, const CatalogSnapshot *tried, Error *error)
{
    for (;;) {
        const Backend *overdue = NULL;
        for (size_t i = 0; i < runtime->backends.count; i++) {
            const Error *failure = tried->catalog.backends.items[i].failure;
            if (failure && failure->kind == ERROR_BUSY) {
                overdue = &runtime->backends.items[i];
                if (!backend_is_overdue(overdue, tried->horizon)) {
                    return true;
                }
            }
        }
        TRY(overdue);
        if (!task_check(task, error)) {
            error_prefix(error, "the store \"%s\"", overdue->config->name.data);
            return false;
        }
        watch_wait(&runtime->watch);
    }
}

bool runtime_retry(Runtime *runtime, Task *task, const Catalog **catalog, Error *error)
{
    const CatalogSnapshot *tried = (const CatalogSnapshot *)*catalog;
    bool may_be_stale =
        error->kind == ERROR_NOT_FOUND ||
        (has_failure(*catalog) &&
         (error->kind == ERROR_STORE || error->kind == ERROR_TIMEOUT || error->kind == ERROR_BUSY));
    TRY(tried->is_second_try ? tried->has_overdue && error->kind == ERROR_BUSY : may_be_stale);

    pthread_mutex_lock(&runtime->watch.mutex);
    int64_t horizon = tried->is_second_try ? tried->horizon : clock_ticks();
    CatalogSnapshot *snapshot = NULL;
    if (!tried->is_second_try) {
        await_backends(runtime, task, horizon, true);
    }
    if (!tried->is_second_try || await_overdue(runtime, task, tried, error)) {
        snapshot = snapshot_new(&runtime->watch, &runtime->backends, horizon);
        snapshot->is_second_try = true;
    }
    pthread_mutex_unlock(&runtime->watch.mutex);

    TRY(snapshot);
    catalog_release(*catalog);
    *catalog = &snapshot->catalog;
    return true;
}

const Catalog *runtime_refresh(Runtime *runtime, Task *task, size_t backend, Error *error)
{
    Watcher *own = &runtime->backends.items[backend].watchers[0];
    pthread_mutex_lock(&runtime->watch.mutex);
    int64_t horizon = usual_horizon(runtime);
    int64_t asked = clock_ticks();
    watcher_demand(own, asked);
    await_backends(runtime, task, horizon, false);
    while (own->as_of < asked && task_check(task, error)) {
        watch_wait(&runtime->watch);
    }
    const Catalog *catalog = NULL;
    if (own->as_of < asked) {
        error_prefix(error, "the store \"%.*s\"", SLICE_ARGS(store_name(own->dictionary.store)));
    } else if (own->failure.kind) {
        *error = own->failure;
    } else {
        catalog = take_snapshot(runtime, horizon);
    }
    pthread_mutex_unlock(&runtime->watch.mutex);
    return catalog;
}
