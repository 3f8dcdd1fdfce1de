/* Inferring a dataset's encoding from a sample of what is stored. Private to catalog/. */
#pragma once

#include "catalog/dataset.h"
#include "store/store.h"

/* How well one encoding finds the sample. */
typedef struct EncodingFit {
    const StoreProfile *encoding;
    size_t misses;
    bool misses_iris; /* Some with a "." or ".." segment. */
    Slices missed_datatypes;
    Slice misfit; /* A message that names the first miss; empty if there is none. */
    Arena arena;
} EncodingFit;

/* The first encoding with the fewest misses: the store's own, then `recorded` (which may be NULL),
 * then the others. It reads all of the dataset's side records. */
EncodingFit *encoding_fit_find(Store *store, Task *task, const Dataset *dataset,
                               const StoreProfile *recorded, Error *error);

/* Takes NULL. */
void encoding_fit_free(EncodingFit *fit);
