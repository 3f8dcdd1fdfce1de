/* Rows from a store: a request's text with its seed written in, sent in batches, and decoded. */
#pragma once

#include "merge/operators/operator.h"

enum {
    FETCH_WINDOW = 4,
};

typedef struct {
    Operator *owner;
    Store *store;
    const StoreProfile *profile;
    StoreQuery query;
    Slice seed_header;
    Slices seed_rows; /* Distinct, and as they are written. */
    size_t batch_size;
    size_t batches;
    size_t sent;
    size_t finished;
    Reply *replies[FETCH_WINDOW];
    Rows *rows;
    Columns columns;
    Slice blank_scope;
} Fetch;

bool request_takes_seeds(const Request *request);

/* Sends the request of `owner`, a PLAN_REQUEST or PLAN_SERVICE, to `store`. */
void fetch_start(Fetch *fetch, Operator *owner, Store *store);

/* Fills the owner's `row`, or sets `*has_row` to false at the end. */
bool fetch_next(Fetch *fetch, bool *has_row, Error *error);

/* Takes one that is {0}, and leaves it so. */
void fetch_close(Fetch *fetch);

/* The rows of a plan that is a pass-through. This waits for the store's answer to begin. */
Rows *request_pass_through(Execution *execution, Error *error);
