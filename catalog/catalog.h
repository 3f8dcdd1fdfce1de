/* The dictionaries of all backends at one moment, as a read-only value. */
#pragma once

#include "catalog/dataset.h"
#include "store/store.h"

typedef LIST(const Dataset *) Datasets;

typedef struct {
    Slice name;
    Slice dictionary;            /* The graph's IRI. */
    Slices addresses;            /* Its query endpoint and replicas, without credentials. */
    const StoreProfile *profile; /* Never NULL: the standard one until the store has answered. */
    bool is_dedicated;           /* The store holds little but archives. */
    const Error *failure;        /* Why its dictionary could not be read, or NULL. */
} CatalogBackend;

typedef struct {
    LIST(CatalogBackend) backends; /* As configured; the first is the default. */
    Datasets datasets;             /* By name. */
    Slice iri_prefix;
} Catalog;

/* The dataset with this name or IRI. Fails with ERROR_NOT_FOUND, offering the nearest names; with
 * the failure of a backend that might hold it; if two backends hold it; or if its format is newer
 * than ours. */
const Dataset *catalog_find_dataset(const Catalog *catalog, Slice name, Error *error);

/* The version that "dataset/name" stands for, where the dataset is given by its name or its IRI and
 * the name is any that dataset_find_version() takes; or that has this IRI. */
const Version *catalog_find_version(const Catalog *catalog, Slice name, Error *error);

/* Fails with ERROR_CONFLICT if the name of a new dataset, in any spelling, or its IRI already
 * stands for another. */
bool catalog_check_new_dataset(const Catalog *catalog, Slice name, Slice iri, Error *error);

/* Fails unless `datasets` is the whole truth: every backend was read, every format is known, and
 * no name is on two backends. */
bool catalog_check_complete(const Catalog *catalog, Error *error);

/* The version that a version's or a branch's full IRI stands for, and its dataset; or NULL. */
const Version *catalog_lookup_graph(const Catalog *catalog, Slice iri, const Dataset **dataset);

/* The same, but never mistakes an archived graph for a plain one: it fails as the look-ups by name
 * do if the IRI lies under a known dataset's and has the form of a version's or a branch's, or lies
 * under `iri_prefix` while a backend is unread; and it fails for the IRI of a dataset itself.
 * `*version` is NULL for any other graph. */
bool catalog_find_graph(const Catalog *catalog, Slice iri, const Dataset **dataset,
                        const Version **version, Error *error);

/* The replicas of a backend whose own dictionaries list all that `catalog` does about those of
 * `datasets` that live there. */
ReplicaSet catalog_replicas(const Catalog *catalog, size_t backend, const Datasets *datasets);
