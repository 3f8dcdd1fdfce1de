/* What a process shares between its requests: the settings, the stores and a cached catalog.
 *
 * Every function here is safe from any thread. A catalog that one of them gives is immutable, and
 * lives until it is given to catalog_release(). */
#pragma once

#include "catalog/catalog.h"
#include "store/store.h"

typedef struct Runtime Runtime;

/* Takes over `config`, even if it fails. A store that is down is no failure here. */
Runtime *runtime_open(Config *config, Error *error);

/* Every catalog must be released first. Takes NULL. */
void runtime_close(Runtime *runtime);

const Config *runtime_config(const Runtime *runtime);
Store *runtime_store(const Runtime *runtime, size_t backend);

/* The store behind a SERVICE address: a backend with that endpoint, or an address that the setting
 * `allowed_services` covers. Any other is ERROR_FORBIDDEN. Give it back with store_close() once its
 * replies are closed. */
Store *runtime_open_service(Runtime *runtime, Slice address, Error *error);

/* A catalog no older than the setting `catalog_freshness`; never NULL. A busy process keeps it
 * fresh in the background, so this sends nothing. A backend that is down, or much slower than the
 * others, is not waited for: it has a `failure`, which only the look-ups that need it report. */
const Catalog *runtime_catalog(Runtime *runtime, Task *task);

/* For work that failed on `*catalog` with `error`. If a newer catalog might mend that (a name was
 * unknown, or a backend had not answered), waits for one, swaps it in and returns true. Otherwise
 * returns false, with `error` as it was or a better cause.
 *
 *     const Catalog *catalog = runtime_catalog(runtime, task);
 *     while (!(plan = make_plan(catalog, error)) && runtime_retry(runtime, task, &catalog, error))
 */
bool runtime_retry(Runtime *runtime, Task *task, const Catalog **catalog, Error *error);

/* That loop around catalog_find_dataset() and catalog_find_version(). `*catalog` starts as NULL or
 * a catalog to try first, and is the caller's to release whatever the outcome. */
const Dataset *runtime_find_dataset(Runtime *runtime, Task *task, Slice name,
                                    const Catalog **catalog, Error *error);
const Version *runtime_find_version(Runtime *runtime, Task *task, Slice name,
                                    const Catalog **catalog, Error *error);

/* The same around catalog_check_complete(), for listings. NULL on failure. */
const Catalog *runtime_complete_catalog(Runtime *runtime, Task *task, Error *error);

/* For writers, after taking a lease and again after registering: a catalog in which this backend's
 * dictionary was read, from the store itself, after the call began. NULL on failure. */
const Catalog *runtime_refresh(Runtime *runtime, Task *task, size_t backend, Error *error);

/* Take NULL. */
const Catalog *catalog_retain(const Catalog *catalog);
void catalog_release(const Catalog *catalog);
