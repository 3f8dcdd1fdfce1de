#include "store/store.h"

#include "base/memory.h"
#include "config/address.h"
#include "store/http/endpoint.h"
#include "store/http/pool.h"

#include <stdlib.h>

static Store *store_new(const Config *config)
{
    pool_hold();
    Store *store = memory_allocate(1, sizeof *store);
    store->config = config;
    store->holders = 1;
    return store;
}

static void add_endpoint(Store *store, const char *role, Slice url)
{
    Address address = {0};
    address_parse(&store->arena, url, &address);
    Endpoint *endpoint = &store->endpoints[store->endpoint_count++];
    endpoint->address = url;
    endpoint->is_loopback = address.is_loopback;

    /* An address's parameters may hold a key. */
    Slice shown = store->local ? store->backend->local : slice_split(&url, '?');
    Slice name = store->backend->name;
    endpoint->title =
        name.length
            ? arena_format(&store->arena, "%s \"%s\" (%.*s)", role, name.data, SLICE_ARGS(shown))
            : arena_format(&store->arena, "SERVICE <%.*s>", SLICE_ARGS(shown));
}

static bool set_up(Store *store, const BackendConfig *backend, Error *error)
{
    store->backend = backend;
    const StoreProfile *profile = backend->local.length ? LOCAL_PROFILE : NULL;
    if (backend->profile.length && !(profile = profile_find(backend->profile, error))) {
        error_prefix(error, "backend \"%s\"", backend->name.data);
        return false;
    }
    store->profile = profile;
    TRY(!backend->local.length ||
        (store->local = local_open(store->config, backend->local, error)));
    store->endpoints = ARENA_ARRAY(&store->arena, Endpoint, 1 + backend->replicas.count);
    add_endpoint(store, "the store", store->local ? local_address(store->local) : backend->query);
    for (size_t i = 0; i < backend->replicas.count; i++) {
        add_endpoint(store, "a replica of the store", backend->replicas.items[i]);
    }
    return true;
}

Store *store_open(const Config *config, const BackendConfig *backend, Error *error)
{
    Store *store = store_new(config);
    if (!set_up(store, backend, error)) {
        store_close(store);
        return NULL;
    }
    return store;
}

Store *store_open_remote(const Config *config, Slice address, Error *error)
{
    Store *store = store_new(config);
    BackendConfig *backend = ARENA_NEW(&store->arena, BackendConfig);
    if (!address_check(address, error) ||
        !backend_from_address(&store->arena, SLICE(""), address, backend, error) ||
        !set_up(store, backend, error)) {
        store_close(store);
        return NULL;
    }
    backend->read_only = true;
    return store;
}

Store *store_retain(Store *store)
{
    store->holders++;
    return store;
}

void store_close(Store *store)
{
    if (store && --store->holders == 0) {
        pool_release();
        local_close(store->local);
        arena_free(&store->arena);
        free(store);
    }
}

Slice store_name(const Store *store)
{
    return store->backend->name.length ? store->backend->name : store->endpoints[0].address;
}

Slice store_address(const Store *store)
{
    return store->endpoints[0].address;
}

const StoreProfile *store_presumed_profile(const Store *store)
{
    const StoreProfile *profile = store->profile;
    return profile ? profile : &STANDARD_PROFILE;
}

bool store_probe(Store *store, Task *task, Error *error)
{
    StoreQuery query = {
        .text = SLICE("ASK {}"),
        .shape = SHAPE_BOOLEAN,
        .replicas = ALL_REPLICAS,
    };
    Rows *rows = store_query(store, task, &query, error);
    const Term *row = NULL;
    Step step = rows ? STEP_ROW : STEP_ERROR;
    while (step == STEP_ROW) {
        step = rows_next(rows, &row, error);
    }
    rows_close(rows);
    return step == STEP_END;
}

const StoreProfile *store_profile(Store *store, Task *task, Error *error)
{
    return store->profile || store_probe(store, task, error) ? store->profile : NULL;
}
