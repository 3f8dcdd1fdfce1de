/* The dictionaries of all backends at one moment, as a read-only value. */
#pragma once

#include "catalog/dataset.h"
#include "store/profile.h"

typedef LIST(const Dataset *) Datasets;

typedef struct {
    Slice name;
    Slice dictionary;            /* The graph's IRI. */
    Slices addresses;            /* Its query endpoint and replicas, without credentials. */
    const StoreProfile *profile; /* Never NULL: the standard one until the store has answered. */
    const Error *failure;        /* Why its dictionary could not be read, or NULL. */
} CatalogBackend;

typedef struct {
    LIST(CatalogBackend) backends; /* As configured; the first is the default. */
    Datasets datasets;             /* By name. */
} Catalog;

/* The dataset with this name or IRI. Fails with ERROR_NOT_FOUND, offering the nearest names; with
 * the failure of a backend that might hold it; if two backends hold it; or if its format is newer
 * than ours. */
const Dataset *catalog_find_dataset(const Catalog *catalog, Slice name, Error *error);

/* Fails unless `datasets` is the whole truth: every backend was read, every format is known, and
 * no name is on two backends. */
bool catalog_check_complete(const Catalog *catalog, Error *error);

/* The version that a version's or a branch's full IRI stands for, and its dataset; or NULL. */
const Version *catalog_lookup_graph(const Catalog *catalog, Slice iri, const Dataset **dataset);
