/* Proof that a write reached the store.
 *
 * A status is none: a gateway may answer 200 with a maintenance page and pass nothing on, and the
 * address for writes may be of another dataset than the one for queries. So a request also inserts
 * a triple that was never written before, its receipt, and a query then asks for that. Asking for
 * the request's own triples would not do, since a store may normalise them or hold them already. */
#pragma once

#include "rdf/vocabulary.h"
#include "store/store.h"

#define RECEIPT_PROPERTY DQ "receipt"

typedef struct {
    Slice graph; /* Empty for the default graph. */
    Triple triple;
} Receipt;

/* `graph` and `subject` must outlive it. */
Receipt receipt_new(Arena *arena, Slice graph, Slice subject);

/* Appends it as a quad pattern of SPARQL. */
void receipt_write(Buffer *out, const Receipt *receipt);

/* These fail with ERROR_STORE unless the store has the receipt; and unless it no longer has it. */
bool receipt_check(Store *store, Task *task, const Receipt *receipt, Error *error);
bool receipt_check_removed(Store *store, Task *task, const Receipt *receipt, Error *error);

/* Sets the error of a write that was answered with success and had no effect. Always false. */
bool store_fail_unapplied(const Store *store, Error *error);
