/* A catalog put together from what the watchers have read. Private to catalog/. */
#pragma once

#include "catalog/catalog.h"
#include "catalog/watcher.h"

typedef struct {
    const BackendConfig *config;
    Store *store;
    DictionarySnapshot described;
    Watcher *watchers; /* Of the store itself, then of its replicas. */
    size_t watcher_count;
} Backend;

typedef LIST(Backend) Backends;

typedef struct {
    Catalog catalog;
    atomic_size_t holders;
    Arena arena;
    LIST(Entry *) entries;
    Map *replicas; /* For each backend, from a dataset's IRI to its ReplicaSet. */

    uint64_t changes; /* The watch's count when it was made. */
    int64_t horizon;  /* A backend that was last read before this is overdue. */
    bool has_overdue;
    bool is_second_try; /* It was made because work failed on another. */
} CatalogSnapshot;

/* These two need the watch's mutex. A backend is overdue until it is known, as of `horizon`, either
 * what it holds or that it is down; a snapshot gives it a failure of the kind ERROR_BUSY. */
bool backend_is_overdue(const Backend *backend, int64_t horizon);
CatalogSnapshot *snapshot_new(const Watch *watch, const Backends *backends, int64_t horizon);
