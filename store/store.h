/* One SPARQL store, over HTTP. A Store may be shared between threads.
 *
 * Terms go in and come out as the store has them: see store/profiles/encoding.h. A failure is
 * ERROR_STORE, ERROR_TIMEOUT or ERROR_CANCELLED unless said otherwise; its message names the store
 * and never holds a credential. Redirects are not followed. */
#pragma once

#include "config/config.h"
#include "store/http/task.h"
#include "store/profiles/profile.h"
#include "store/query.h"

typedef struct Store Store;

/* Sends nothing yet, but starts or joins the Oxigraph of a local backend. Both arguments must
 * outlive the store. */
Store *store_open(const Config *config, const BackendConfig *backend, Error *error);

/* An endpoint that is no backend, for queries: it is sent no credentials. */
Store *store_open_remote(const Config *config, Slice address, Error *error);

/* A store lives until it has been closed once more than it was retained. Closing takes NULL. */
Store *store_retain(Store *store);
void store_close(Store *store);

Slice store_name(const Store *store);
Slice store_address(const Store *store); /* Of its query endpoint. */

/* Finds out which product this is, the first time that the store answers. */
const StoreProfile *store_profile(Store *store, Task *task, Error *error);

/* The detected profile, or the standard one until there is one. */
const StoreProfile *store_presumed_profile(const Store *store);

/* Whether the store or one of its replicas answers a query now, within the task's time. */
bool store_probe(Store *store, Task *task, Error *error);

/* ---- Reading ---- */

/* A query under way. */
typedef struct Reply Reply;

/* Copies the query and sends it, without waiting. A failure shows in reply_rows(). */
Reply *store_start(Store *store, Task *task, const StoreQuery *query);

/* Waits for the answer to begin. This takes over `reply`, whether it fails or not. The rows end in
 * STEP_END only if the answer was whole. */
Rows *reply_rows(Reply *reply, Error *error);

/* For passing a small answer on unparsed, after `wants_json`. If it is one whole document of
 * standard SPARQL JSON, this gives it, valid until the reply is closed or taken over; else the
 * empty slice. Either way reply_rows() may follow, and reports any failure. */
Slice reply_peek_json(Reply *reply);

/* Abandons a reply that was not taken over. Takes NULL. */
void reply_close(Reply *reply);

/* store_start(), then reply_rows(). The columns are in the order of the SELECT clause. */
Rows *store_query(Store *store, Task *task, const StoreQuery *query, Error *error);

/* Never asks a replica. */
bool store_ask(Store *store, Task *task, Slice text, bool *answer, Error *error);

/* ---- Writing. A write that fails may still have happened, and an update that succeeds may not
 * have: see store/receipt.h. ---- */

/* Sends a SPARQL update, sized by the profile's `update_triples`, and waits until it is done. It is
 * sent again only if the store rolled it back to end a deadlock, so it should be idempotent. */
bool store_update(Store *store, Task *task, Slice text, Error *error);

/* The same for a user's text, which is never sent twice: if the store rejects it, that is
 * ERROR_QUERY. The graphs are the protocol's using-graph-uri and using-named-graph-uri. */
bool store_pass_update(Store *store, Task *task, const StoreQuery *update, Error *error);

/* Adds quads in the fastest way that the store has, in batches that are sent while the caller makes
 * the next. A load is not atomic. Blank nodes are the same node only within a batch. */
typedef struct Loader Loader;

Loader *loader_new(Store *store, Task *task, Error *error);

/* An empty `graph` is the default graph. Quads of one graph are best kept together. */
bool loader_add(Loader *loader, Slice graph, const Triple *triple, Error *error);

/* The same for a triple that triple_write() has written, with or without its line break. */
bool loader_add_line(Loader *loader, Slice graph, Slice line, Error *error);

/* Between these two, no batch ends: blank nodes with one label stay one node. */
void loader_hold(Loader *loader);
bool loader_release(Loader *loader, Error *error);

/* Waits until the store's queries show all that was added. More may be added afterwards. Before
 * that, and after a failure, the graphs may hold triples about RECEIPT_PROPERTY (store/receipt.h).
 */
bool loader_flush(Loader *loader, Error *error);

/* Drops what was not flushed. Takes NULL. */
void loader_free(Loader *loader);
