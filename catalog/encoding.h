/* A dataset's encoding: the profile whose rules (store/profiles/encoding.h) gave its stored terms.
 *
 * It belongs to the dataset, and need not be the profile of its store. The dictionary records it as
 * dq:encoding. Where that is missing, or the dataset may have been copied from another product, it
 * is inferred: the store is asked for a sample of the archived triples under each encoding. */
#pragma once

#include "catalog/dataset.h"
#include "store/store.h"

/* What dq:encoding names; NULL if there is none. */
const StoreProfile *encoding_recorded(const Dataset *dataset);

/* The stored term that a pattern on this dataset must name to match `term`. It fails with
 * ERROR_CONFLICT where no pattern would. It sends nothing unless the encoding must be inferred for
 * this very term, and that happens once for each revision of the dataset. */
bool encoding_apply(Arena *arena, Store *store, Task *task, const Dataset *dataset,
                    const Term *term, Term *stored, Error *error);

/* The same for a triple. */
bool encoding_apply_to_triple(Arena *arena, Store *store, Task *task, const Dataset *dataset,
                              const Triple *triple, Triple *stored, Error *error);

/* The encoding that fits what is stored best. `*misfit` gets a message if even that one does not
 * find every triple of the sample, so that nothing may be written in it; else it is empty. It lives
 * as long as the dataset. */
const StoreProfile *encoding_settle(Store *store, Task *task, const Dataset *dataset, Slice *misfit,
                                    Error *error);

/* Ends a message about a dataset whose terms its store does not match. Takes the dataset's name. */
#define ENCODING_ADVICE                                                                            \
    "`diachron convert %.*s --rewrite` stores it again for this store, and loses nothing"
