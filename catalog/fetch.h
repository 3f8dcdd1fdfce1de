/* The queries that read a dictionary. Private to catalog/. */
#pragma once

#include "catalog/entry.h"
#include "store/store.h"

/* One copy of a backend's dictionary: the store's own, or a replica's. */
typedef struct {
    Store *store;
    size_t backend;
    Slice graph;
    size_t endpoint;  /* 0 is the store itself, and n its nth replica. */
    int64_t patience; /* For the stamps. */
} Dictionary;

typedef LIST(Stamp) Stamps;

/* One for each dataset. */
bool fetch_stamps(const Dictionary *dictionary, Task *task, Arena *arena, Stamps *stamps,
                  Error *error);

bool fetch_everything(const Dictionary *dictionary, Task *task, Facts *facts, Error *error);
bool fetch_dataset(const Dictionary *dictionary, Task *task, const Stamp *stamp, Facts *facts,
                   Error *error);

/* Whether so many versions are too many for one request. A store without isolation may also cut
 * results, and pages would not hold still while others commit; ranges of slots do. */
bool fetch_needs_ranges(const Dictionary *dictionary, uint64_t version_count);

/* What entry_read() needs to bring `base` up to `stamp`, at a cost that does not grow with the
 * number of versions that it has. */
bool fetch_news(const Dictionary *dictionary, Task *task, const Entry *base, const Stamp *stamp,
                Facts *facts, Error *error);
