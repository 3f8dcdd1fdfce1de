#include "store/row_limit.h"

#include "store/http/protocol.h"
#include "store/inspect.h"
#include "store/sparql.h"

/* A cross product of digits gives so many rows without reading any data. */
static Slice write_probe(Arena *arena, uint64_t rows)
{
    Buffer text = sparql_new();
    sparql_append(&text, "SELECT (1 AS ?one) {");
    for (uint64_t left = rows; left; left /= 10) {
        sparql_append(&text, " VALUES ?digit");
        sparql_append_number(&text, left);
        sparql_append(&text, " { 0 1 2 3 4 5 6 7 8 9 }");
    }
    sparql_append(&text, " } LIMIT ");
    sparql_append_number(&text, rows);
    return buffer_finish(&text, arena);
}

static bool probe(Store *store, Endpoint *endpoint, Task *task, uint64_t rows, Error *error)
{
    Arena arena = {0};
    StoreQuery query = {.text = write_probe(&arena, rows), .shape = SHAPE_SOLUTIONS};
    StoreRequest request = {.endpoint = endpoint, .accept = format_names(FORMAT_CSV)->media_type};
    protocol_encode(&arena, store->profile, PROTOCOL_QUERY, endpoint->address, &query, &request);
    Transfer *transfer = transfer_start(store, task, &request);
    Finding finding = inspect_reply(store, endpoint, transfer, &query, error);
    transfer_close(transfer);
    arena_free(&arena);
    TRY(finding.verdict == VERDICT_ANSWER || finding.verdict == VERDICT_CUT);
    endpoint->rows_given = finding.verdict == VERDICT_CUT ? finding.most_rows : rows;
    return true;
}

bool row_limit_check(Store *store, Endpoint *endpoint, Task *task, uint64_t triples, Error *error)
{
    enum {
        MARGIN = 100
    };
    TRY(triples < endpoint->rows_given ||
        probe(store, endpoint, task, 2 * triples + MARGIN, error));
    uint64_t most = endpoint->rows_given;
    return triples < most ||
           FAIL(error, ERROR_STORE,
                "%s cuts graphs at %llu triples; raise its limit (ResultSetMaxRows in Virtuoso), "
                "narrow the query, or ask with SELECT, which is read in pages",
                endpoint->title.data, (unsigned long long)most);
}
