/* Bulk loads: through the Graph Store Protocol where the store has it, else as INSERT DATA. */
#include "base/clock.h"
#include "base/map.h"
#include "base/memory.h"
#include "store/http/driver.h"
#include "store/http/protocol.h"
#include "store/receipt.h"
#include "store/sparql.h"
#include "store/update.h"

#include <assert.h>
#include <stdlib.h>

enum {
    ADVANCE_INTERVAL = 512, /* Lines added between two looks at the request that is under way. */
    MOST_RECEIPTS = 200,    /* So many fit in one update on every store. */
};

/* One graph's share of a batch. */
typedef struct {
    Slice graph;
    Buffer lines; /* N-Triples. */
} GraphBatch;

struct Loader {
    Store *store;
    Task *task;
    const StoreProfile *profile;
    bool is_held;
    Buffer line;

    /* The batch that is being made. */
    Arena arena;
    LIST(GraphBatch *) shares;
    Map by_graph;
    GraphBatch *current;
    size_t size;
    size_t count;
    bool has_blank_nodes;

    /* The request that is under way. */
    Buffer url;
    Buffer body;
    Transfer *transfer;

    /* Of the requests so far, the one under way last. A request may reach only one graph, so each
     * lies among the loaded triples until it is removed. */
    LIST(Receipt) receipts;
    Arena receipt_arena;
};

/* In place of a store's `graph_store_place`: none of the guesses was right. */
#define NO_PLACE SIZE_MAX

Loader *loader_new(Store *store, Task *task, Error *error)
{
    if (!store_check_writable(store, error) || !store_profile(store, task, error)) {
        return NULL;
    }
    Loader *loader = memory_allocate(1, sizeof *loader);
    *loader = (Loader){
        .store = store,
        .task = task,
        .profile = store->profile,
        .line = buffer_new(GIB),
        .url = buffer_unbounded(),  /* An address, and one graph's IRI. */
        .body = buffer_unbounded(), /* One batch. */
    };
    return loader;
}

static void clear_batch(Loader *loader)
{
    for (size_t i = 0; i < loader->shares.count; i++) {
        buffer_free(&loader->shares.items[i]->lines);
    }
    arena_reset(&loader->arena);
    memset(&loader->shares, 0, sizeof loader->shares);
    loader->by_graph = (Map){0};
    loader->current = NULL;
    loader->size = loader->count = 0;
    loader->has_blank_nodes = false;
}

static const Receipt *last_receipt(const Loader *loader)
{
    assert(loader->receipts.count); /* begin_body() makes one for each request. */
    return &loader->receipts.items[loader->receipts.count - 1];
}

static bool remove_receipts(Loader *loader, Error *error)
{
    if (!loader->receipts.count) {
        return true;
    }
    Buffer update = sparql_new();
    sparql_append(&update, "DELETE DATA { ");
    for (size_t i = 0; i < loader->receipts.count; i++) {
        receipt_write(&update, &loader->receipts.items[i]);
    }
    sparql_append(&update, "}");
    bool ok = sparql_update(loader->store, loader->task, &update, error) &&
              receipt_check_removed(loader->store, loader->task, last_receipt(loader), error);
    memset(&loader->receipts, 0, sizeof loader->receipts);
    arena_reset(&loader->receipt_arena);
    return ok;
}

/* Empties the body, and makes the receipt for a request that loads into `graph`. */
static bool begin_body(Loader *loader, Slice graph, Error *error)
{
    assert(!loader->transfer);
    TRY(loader->receipts.count < MOST_RECEIPTS || remove_receipts(loader, error));
    Arena *arena = &loader->receipt_arena;
    LIST_PUSH(arena, &loader->receipts,
              receipt_new(arena, arena_copy(arena, graph), SLICE(RECEIPT_PROPERTY)));
    buffer_clear(&loader->body);
    return true;
}

static void send_request(Loader *loader)
{
    StoreRequest request = {
        .endpoint = &loader->store->endpoints[0],
        .url = buffer_slice(&loader->url),
        .content_type = loader->profile->loads_quads ? "application/n-quads" : "text/turtle",
        .body = buffer_slice(&loader->body),
        .is_write = true,
    };
    loader->transfer = transfer_start(loader->store, loader->task, &request);
}

static void start_request(Loader *loader, Slice url)
{
    buffer_clear(&loader->url);
    buffer_append(&loader->url, url);
    send_request(loader);
}

/* `*status` is set if a request was under way. */
static bool await_request(Loader *loader, unsigned *status, Error *error)
{
    for (unsigned tries = 0; loader->transfer;) {
        bool ok = transfer_complete(loader->transfer, error);
        *status = transfer_status(loader->transfer);
        transfer_close(loader->transfer);
        loader->transfer = NULL;
        if (ok) {
            return receipt_check(loader->store, loader->task, last_receipt(loader), error);
        }
        TRY(store_pause_after_deadlock(loader->task, &tries, error));
        send_request(loader);
    }
    return true;
}

static void append_quads(Loader *loader, const GraphBatch *share)
{
    buffer_clear(&loader->line);
    if (share->graph.length) {
        iri_write(&loader->line, share->graph);
    }
    buffer_append_text(&loader->line, " .\n");
    for (Slice rest = buffer_slice(&share->lines); rest.length;) {
        Slice line = slice_split(&rest, '\n');
        buffer_append(&loader->body, slice_take(line, line.length - 1));
        buffer_append(&loader->body, buffer_slice(&loader->line));
    }
}

static void append_receipt_quad(Loader *loader)
{
    GraphBatch share = {last_receipt(loader)->graph, buffer_new(KIB)};
    triple_write(&share.lines, &last_receipt(loader)->triple);
    append_quads(loader, &share);
    buffer_free(&share.lines);
}

/* The clock chooses among small loads, as a count would start afresh with each command. */
static bool goes_in_bulk(const Loader *loader)
{
    const StoreProfile *profile = loader->profile;
    return profile->bulk_parameter && (loader->count >= profile->bulk_triples ||
                                       (size_t)clock_ticks() % profile->bulk_interval == 0);
}

/* Leaves the last request under way. */
static bool post_batch(Loader *loader, Slice address, unsigned *status, Error *error)
{
    if (loader->profile->loads_quads) {
        TRY(await_request(loader, status, error) &&
            begin_body(loader, loader->shares.items[0]->graph, error));
        for (size_t i = 0; i < loader->shares.count; i++) {
            append_quads(loader, loader->shares.items[i]);
        }
        append_receipt_quad(loader);
        if (goes_in_bulk(loader)) {
            address = protocol_add_parameter(&loader->arena, address,
                                             loader->profile->bulk_parameter, SLICE(""));
        }
        start_request(loader, address);
        return true;
    }
    for (size_t i = 0; i < loader->shares.count; i++) {
        const GraphBatch *share = loader->shares.items[i];
        TRY(await_request(loader, status, error) && begin_body(loader, share->graph, error));
        buffer_append(&loader->body, buffer_slice(&share->lines));
        triple_write(&loader->body, &last_receipt(loader)->triple);
        const char *name = share->graph.length ? "graph" : "default";
        start_request(loader, protocol_add_parameter(&loader->arena, address, name, share->graph));
    }
    return true;
}

/* Moves up to `most` lines from `rest` into the update, and returns how many. */
static size_t append_block(Buffer *text, Slice graph, Slice *rest, size_t most)
{
    if (graph.length) {
        sparql_append(text, "GRAPH $ {\n", graph);
    }
    size_t count = 0;
    for (; count < most && rest->length; count++) {
        buffer_append(text, slice_split(rest, '\n'));
        buffer_append_char(text, '\n');
    }
    buffer_append_text(text, graph.length ? "}\n" : "");
    return count;
}

static bool insert_batch(Loader *loader, Error *error)
{
    size_t most = loader->has_blank_nodes ? SIZE_MAX : loader->profile->update_triples;
    Buffer *text = &loader->body;
    const GraphBatch *share = NULL;
    Slice rest = {0};
    for (size_t next = 0; rest.length || next < loader->shares.count;) {
        TRY(begin_body(loader, loader->shares.items[0]->graph, error));
        sparql_append(text, "INSERT DATA {\n");
        for (size_t room = most; room && (rest.length || next < loader->shares.count);) {
            if (!rest.length) {
                share = loader->shares.items[next++];
                rest = buffer_slice(&share->lines);
            }
            room -= append_block(text, share->graph, &rest, room);
        }
        receipt_write(text, last_receipt(loader));
        sparql_append(text, "}");
        TRY(store_update(loader->store, loader->task, buffer_slice(text), error) &&
            receipt_check(loader->store, loader->task, last_receipt(loader), error));
    }
    return true;
}

static bool is_refusal(unsigned status)
{
    return status == 401 || status == 403 || status == 404 || status == 405 || status == 415;
}

/* Updates that go to an unusual address may go to another store than queries do. */
static bool has_usual_addresses(Loader *loader)
{
    Slice update = loader->store->backend->update;
    bool is_usual = !update.length;
    for (const AddressGuess *guess = loader->profile->updates; guess->ending; guess++) {
        is_usual |= slice_equal(update, store_guess_address(&loader->arena, loader->store, guess));
    }
    return is_usual;
}

static bool search_and_post(Loader *loader, Error *error)
{
    Store *store = loader->store;
    const AddressGuess *guesses = loader->profile->graph_stores;
    for (size_t i = 0; guesses[i].ending && has_usual_addresses(loader); i++) {
        Slice address = store_guess_address(&loader->arena, store, &guesses[i]);
        unsigned status = 0;
        if (!address.length) {
            continue;
        }
        if (post_batch(loader, address, &status, error) && await_request(loader, &status, error)) {
            store->graph_store_place = i + 1;
            return true;
        }
        TRY(is_refusal(status));
    }
    TRY(insert_batch(loader, error));
    store->graph_store_place = NO_PLACE;
    return true;
}

static bool send_batch(Loader *loader, Error *error)
{
    Store *store = loader->store;
    Slice address = store->backend->graph_store;
    size_t place = store->graph_store_place;
    if (!address.length && place && place != NO_PLACE) {
        address =
            store_guess_address(&loader->arena, store, &loader->profile->graph_stores[place - 1]);
    }
    unsigned status = 0;
    bool ok = address.length ? post_batch(loader, address, &status, error)
              : place        ? await_request(loader, &status, error) && insert_batch(loader, error)
                             : search_and_post(loader, error);
    clear_batch(loader);
    return ok;
}

static GraphBatch *find_graph_batch(Loader *loader, Slice graph)
{
    if (loader->current && slice_equal(loader->current->graph, graph)) {
        return loader->current;
    }
    GraphBatch *share = map_get(&loader->by_graph, graph);
    if (!share) {
        share = ARENA_NEW(&loader->arena, GraphBatch);
        /* A batch ends at the profile's `load_size`, or when loader_hold() is released. */
        *share = (GraphBatch){arena_copy(&loader->arena, graph), buffer_unbounded()};
        map_put(&loader->arena, &loader->by_graph, share->graph, share);
        LIST_PUSH(&loader->arena, &loader->shares, share);
    }
    return loader->current = share;
}

bool loader_add_line(Loader *loader, Slice graph, Slice line, Error *error)
{
    line = slice_trim(line);
    GraphBatch *share = find_graph_batch(loader, graph);
    buffer_append(&share->lines, line);
    buffer_append_char(&share->lines, '\n');
    loader->size += line.length + graph.length;
    loader->has_blank_nodes |= loader->is_held;
    if (++loader->count % ADVANCE_INTERVAL == 0 && loader->transfer) {
        task_advance(loader->task);
    }
    return loader->is_held || loader->size < loader->profile->load_size ||
           send_batch(loader, error);
}

bool loader_add(Loader *loader, Slice graph, const Triple *triple, Error *error)
{
    buffer_clear(&loader->line);
    triple_write(&loader->line, triple);
    return buffer_check(&loader->line, "a triple", error) &&
           loader_add_line(loader, graph, buffer_slice(&loader->line), error);
}

void loader_hold(Loader *loader)
{
    loader->is_held = true;
}

bool loader_release(Loader *loader, Error *error)
{
    loader->is_held = false;
    return loader->size < loader->profile->load_size || send_batch(loader, error);
}

bool loader_flush(Loader *loader, Error *error)
{
    unsigned status = 0;
    return (!loader->count || send_batch(loader, error)) && await_request(loader, &status, error) &&
           remove_receipts(loader, error);
}

void loader_free(Loader *loader)
{
    if (loader) {
        transfer_close(loader->transfer);
        clear_batch(loader);
        arena_free(&loader->arena);
        arena_free(&loader->receipt_arena);
        buffer_free(&loader->line);
        buffer_free(&loader->url);
        buffer_free(&loader->body);
        free(loader);
    }
}
