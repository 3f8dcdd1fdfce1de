/* Rows from a store: a request's batches, sent side by side and decoded. */
#pragma once

#include "executor/operators/batches.h"

enum {
    FETCH_WINDOW = 4,
};

typedef struct {
    size_t in_row;
    size_t in_reply;
} DigitSource; /* See DigitColumn. */

typedef struct {
    Operator *owner;
    Store *store;
    const StoreProfile *profile;
    StoreQuery query;
    Batches batches;
    size_t sent;
    size_t finished;
    Reply *replies[FETCH_WINDOW];
    Rows *rows;
    ColumnMap columns;
    LIST(DigitSource) digits;
    Slice blank_scope;
} Fetch;

/* The term that users see for one in a reply. */
Term request_decode(Arena *arena, Slice blank_scope, const Term *stored);

/* Sends the request of `owner`, a PLAN_REQUEST or PLAN_SERVICE, to `store`. */
void fetch_start(Fetch *fetch, Operator *owner, Store *store);

/* Fills the owner's `row`, or sets `*has_row` to false at the end. */
bool fetch_next(Fetch *fetch, bool *has_row, Error *error);

/* Takes one that is {0}, and leaves it so. */
void fetch_close(Fetch *fetch);
