#include "store/receipt.h"

#include "store/http/endpoint.h"
#include "store/sparql.h"

#include <inttypes.h>
#include <stdlib.h>

Receipt receipt_new(Arena *arena, Slice graph, Slice subject)
{
    uint64_t number;
    arc4random_buf(&number, sizeof number);
    Slice object = arena_format(arena, RECEIPT_PROPERTY ":%016" PRIx64, number);
    return (Receipt){graph,
                     {.subject = term_iri(subject),
                      .predicate = term_iri(SLICE(RECEIPT_PROPERTY)),
                      .object = term_iri(object)}};
}

void receipt_write(Buffer *out, const Receipt *receipt)
{
    const Triple *triple = &receipt->triple;
    if (receipt->graph.length) {
        sparql_append(out, "GRAPH $ { % % % .\n} ", receipt->graph, &triple->subject,
                      &triple->predicate, &triple->object);
    } else {
        triple_write(out, triple);
    }
}

bool store_fail_unapplied(const Store *store, Error *error)
{
    return FAIL(error, ERROR_STORE,
                "%s took an update, but its queries do not show it; check that nothing in front of "
                "the store answers in its place, and that the addresses for queries and updates "
                "are of one dataset",
                store->endpoints[0].title.data);
}

static bool expect_receipt(Store *store, Task *task, const Receipt *receipt, bool expected,
                           Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "ASK { ");
    receipt_write(&query, receipt);
    sparql_append(&query, "}");
    bool answer = !expected;
    return sparql_ask(store, task, &query, &answer, error) &&
           (answer == expected || store_fail_unapplied(store, error));
}

bool receipt_check(Store *store, Task *task, const Receipt *receipt, Error *error)
{
    return expect_receipt(store, task, receipt, true, error);
}

bool receipt_check_removed(Store *store, Task *task, const Receipt *receipt, Error *error)
{
    return expect_receipt(store, task, receipt, false, error);
}
