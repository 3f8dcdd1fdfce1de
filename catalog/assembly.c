#include "catalog/assembly.h"

#include "base/memory.h"
#include "catalog/runtime.h"

#include <stdlib.h>

static bool is_answering(const Watcher *watcher, int64_t horizon)
{
    return watcher->as_of >= horizon && !watcher->failure.kind;
}

static ReplicaSet answering_replicas(const Backend *backend, int64_t horizon)
{
    ReplicaSet replicas = 0;
    for (size_t i = 1; i < backend->watcher_count; i++) {
        replicas |= (ReplicaSet)is_answering(&backend->watchers[i], horizon) << (i - 1);
    }
    return replicas;
}

bool backend_is_overdue(const Backend *backend, int64_t horizon)
{
    const Watcher *own = &backend->watchers[0];
    if (!own->failure.kind) {
        return own->as_of < horizon;
    }
    bool is_any_open = false;
    for (size_t i = 1; i < backend->watcher_count; i++) {
        is_any_open |= !backend->watchers[i].failure.kind;
    }
    return is_any_open && !answering_replicas(backend, horizon);
}

/* Whether a dictionary with `copy` lists every version that `entry` does, in the same graphs. */
static bool covers(const Entry *copy, const Entry *entry)
{
    if (!copy || copy->dataset.failure) {
        return false;
    }
    if (!entry->dataset.revision.length) {
        return copy->fingerprint == entry->fingerprint;
    }
    return slice_equal(copy->dataset.epoch, entry->dataset.epoch) &&
           copy->dataset.versions.count >= entry->dataset.versions.count;
}

static void add_entry(CatalogSnapshot *snapshot, const Backend *backend, Entry *entry)
{
    Arena *arena = &snapshot->arena;
    LIST_PUSH(arena, &snapshot->entries, entry_retain(entry));
    LIST_PUSH(arena, &snapshot->catalog.datasets, &entry->dataset);
    if (backend->watcher_count == 1) {
        return;
    }
    ReplicaSet *replicas = ARENA_NEW(arena, ReplicaSet);
    for (size_t i = 1; i < backend->watcher_count; i++) {
        const Entry *copy =
            dictionary_snapshot_find(&backend->watchers[i].snapshot, entry->dataset.iri);
        *replicas |= (ReplicaSet)(!entry->dataset.is_in_store || covers(copy, entry)) << (i - 1);
    }
    map_put(arena, &snapshot->replicas[entry->dataset.backend], entry->dataset.iri, replicas);
}

/* While the store is down, a replica may tell of newer versions, but never takes one back. */
static void add_from_replicas(CatalogSnapshot *snapshot, const Backend *backend)
{
    Map newest = {0};
    for (size_t i = 0; i < backend->watcher_count; i++) {
        const DictionarySnapshot *known = &backend->watchers[i].snapshot;
        for (size_t j = 0; j < known->entries.count; j++) {
            const Entry *entry = known->entries.items[j];
            const Entry *rival = map_get(&newest, entry->dataset.iri);
            if (!rival || entry->dataset.versions.count > rival->dataset.versions.count) {
                map_put(&snapshot->arena, &newest, entry->dataset.iri, entry);
            }
        }
    }
    size_t position = 0;
    for (const MapEntry *item; (item = map_next(&newest, &position));) {
        add_entry(snapshot, backend, item->value);
    }
}

static void add_dictionary(CatalogSnapshot *snapshot, const Backend *backend,
                           const DictionarySnapshot *known)
{
    for (size_t i = 0; i < known->entries.count; i++) {
        add_entry(snapshot, backend, known->entries.items[i]);
    }
}

static const Error *describe_failure(CatalogSnapshot *snapshot, const Backend *backend)
{
    const Error *own = &backend->watchers[0].failure;
    bool is_overdue = backend_is_overdue(backend, snapshot->horizon);
    if (!is_overdue && (!own->kind || answering_replicas(backend, snapshot->horizon))) {
        return NULL;
    }
    Error *failure = ARENA_NEW(&snapshot->arena, Error);
    *failure = *own;
    if (is_overdue) {
        snapshot->has_overdue = true;
        error_set(failure, ERROR_BUSY, "the store \"%s\" has not answered",
                  backend->config->name.data);
    }
    return failure;
}

static void add_backend(CatalogSnapshot *snapshot, const Backend *backend)
{
    Arena *arena = &snapshot->arena;
    CatalogBackend described = {
        .name = backend->config->name,
        .dictionary = backend->config->dictionary,
        .profile = store_presumed_profile(backend->store),
        .is_dedicated = backend->config->local.length || backend->config->dedicated,
        .failure = describe_failure(snapshot, backend),
    };
    LIST_PUSH(arena, &described.addresses, store_address(backend->store));
    slices_add_all(arena, &described.addresses, &backend->config->replicas);
    LIST_PUSH(arena, &snapshot->catalog.backends, described);

    add_dictionary(snapshot, backend, &backend->described);
    if (backend->watchers[0].failure.kind) {
        add_from_replicas(snapshot, backend);
    } else {
        add_dictionary(snapshot, backend, &backend->watchers[0].snapshot);
    }
}

static int compare_datasets(const void *left, const void *right)
{
    const Dataset *a = *(const Dataset *const *)left;
    const Dataset *b = *(const Dataset *const *)right;
    int order = slice_compare(a->name, b->name);
    if (!order && a->backend != b->backend) {
        return a->backend < b->backend ? -1 : 1;
    }
    return order ? order : slice_compare(a->iri, b->iri);
}

CatalogSnapshot *snapshot_new(const Watch *watch, const Backends *backends, int64_t horizon)
{
    CatalogSnapshot *snapshot = memory_allocate(1, sizeof *snapshot);
    snapshot->holders = 1;
    snapshot->changes = watch->changes;
    snapshot->horizon = horizon;
    snapshot->catalog.iri_prefix = watch->config->iri_prefix;
    snapshot->replicas = ARENA_ARRAY(&snapshot->arena, Map, backends->count);
    for (size_t i = 0; i < backends->count; i++) {
        add_backend(snapshot, &backends->items[i]);
    }
    Datasets *datasets = &snapshot->catalog.datasets;
    if (datasets->count) {
        qsort(datasets->items, datasets->count, sizeof *datasets->items, compare_datasets);
    }
    return snapshot;
}

ReplicaSet catalog_replicas(const Catalog *catalog, size_t backend, const Datasets *datasets)
{
    const CatalogSnapshot *snapshot = (const CatalogSnapshot *)catalog;
    ReplicaSet replicas = ALL_REPLICAS;
    for (size_t i = 0; i < datasets->count; i++) {
        if (datasets->items[i]->backend == backend) {
            const ReplicaSet *listing =
                map_get(&snapshot->replicas[backend], datasets->items[i]->iri);
            replicas &= listing ? *listing : 0;
        }
    }
    return replicas;
}

const Catalog *catalog_retain(const Catalog *catalog)
{
    if (catalog) {
        ((CatalogSnapshot *)catalog)->holders++;
    }
    return catalog;
}

void catalog_release(const Catalog *catalog)
{
    CatalogSnapshot *snapshot = (CatalogSnapshot *)catalog;
    if (!snapshot || --snapshot->holders) {
        return;
    }
    for (size_t i = 0; i < snapshot->entries.count; i++) {
        entry_release(snapshot->entries.items[i]);
    }
    arena_free(&snapshot->arena);
    free(snapshot);
}
