/* What the start of a store's reply to a query tells. Private to store/. */
#pragma once

#include "rdf/format.h"
#include "store/http/transfer.h"

typedef enum {
    VERDICT_ANSWER,
    VERDICT_CUT,       /* The store would not give more than `most_rows`. */
    VERDICT_TRANSIENT, /* Another try may succeed. These two set the error. */
    VERDICT_FINAL,
} Verdict;

typedef struct {
    Verdict verdict;
    Format format;
    uint64_t most_rows;
} Finding;

/* Waits for the reply to begin. The first answer also settles the store's profile. */
Finding inspect_reply(Store *store, const Endpoint *endpoint, Transfer *transfer,
                      const StoreQuery *query, Error *error);

/* Whether `text` is one JSON object, closed and followed by nothing. Its inside is not checked. */
bool json_is_whole(Slice text);
