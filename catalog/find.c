/* Look-ups that try a newer catalog before they give up. */
#include "catalog/runtime.h"

const Dataset *runtime_find_dataset(Runtime *runtime, Task *task, Slice name,
                                    const Catalog **catalog, Error *error)
{
    *catalog = *catalog ? *catalog : runtime_catalog(runtime, task);
    const Dataset *dataset = NULL;
    while (!(dataset = catalog_find_dataset(*catalog, name, error)) &&
           runtime_retry(runtime, task, catalog, error)) {
    }
    return dataset;
}

const Version *runtime_find_version(Runtime *runtime, Task *task, Slice name,
                                    const Catalog **catalog, Error *error)
{
    *catalog = *catalog ? *catalog : runtime_catalog(runtime, task);
    const Version *version = NULL;
    while (!(version = catalog_find_version(*catalog, name, error)) &&
           runtime_retry(runtime, task, catalog, error)) {
    }
    return version;
}

const Catalog *runtime_complete_catalog(Runtime *runtime, Task *task, Error *error)
{
    const Catalog *catalog = runtime_catalog(runtime, task);
    while (!catalog_check_complete(catalog, error)) {
        if (!runtime_retry(runtime, task, &catalog, error)) {
            catalog_release(catalog);
            return NULL;
        }
    }
    return catalog;
}
