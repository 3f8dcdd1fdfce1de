/* A request's text with its bindings as VALUES, in as many batches as the store needs. */
#pragma once

#include "executor/operators/operator.h"

typedef struct {
    size_t count; /* Of requests to send; none for bindings without rows. */
    size_t size;  /* The rows in each; zero if there is one request, without bindings. */
    Slice header;
    Slices rows; /* Distinct, and as they are written. */
} Batches;

bool request_takes_bindings(const Request *request);

/* For the request and the bindings of `owner`, in whose arena the result lives. */
Batches batches_divide(Operator *owner, const StoreProfile *profile);

void batches_write(Buffer *out, const Batches *batches, const Request *request, size_t batch);
