/* Triples on their way into a plain graph of another store, with real blank nodes.
 *
 * A store knows a blank node only within one request. So triples with blank nodes are held back
 * until all are known, and each connected component of them is then sent whole. */
#pragma once

#include "archive/model/triple.h"
#include "store/store.h"

typedef struct BulkLoad BulkLoad;

BulkLoad *bulk_load_new(Store *target, Task *task, Slice graph, size_t sort_memory, Error *error);

/* Takes a triple as users see it. If it has a graph, which must be a valid IRI, it goes there. Only
 * a store that `loads_quads` keeps a blank node of two graphs as one. */
bool bulk_load_add(BulkLoad *load, const Triple *triple, Error *error);

/* Sends the rest and waits until it is in the store. */
bool bulk_load_finish(BulkLoad *load, Error *error);

/* Takes NULL. */
void bulk_load_free(BulkLoad *load);

/* Appends the triple as one line that this store takes, with its blank nodes as they are. */
void bulk_load_write_triple(Buffer *out, const StoreProfile *profile, const Triple *triple);
