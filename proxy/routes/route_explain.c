/* /explain: the plan of a query, and with `analyze` the rows and time of each of its nodes. */
#include "base/memory.h"
#include "executor/explain.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/answer.h"

enum {
    AS_JSON,
    AS_TEXT
};

static const Offer offers[] = {
    [AS_JSON] = {"json", "application/json"},
    [AS_TEXT] = {"text", "text/plain"},
};

/* A client that sends here what it would send to /sparql may also accept only what that gives. */
static size_t choose_form(const HttpRequest *request)
{
    size_t form;
    Error unacceptable;
    return negotiate(request, offers, COUNT_OF(offers), &form, &unacceptable) ? form : AS_JSON;
}

static bool handle(HttpRequest *request, Error *error)
{
    ProtocolRequest protocol;
    TRY(protocol_read(request, &protocol, error));
    if (protocol.operation != PROTOCOL_QUERY) {
        return FAIL(error, ERROR_INPUT, "/explain needs a query, sent as it would be to /sparql");
    }
    const Dataset *dataset;
    const Version *version;
    TRY(lookup_default_graph(request, &dataset, &version, error));
    QueryOptions options = lookup_query_options(request, dataset, version);
    TRY(request_switch(request, "analyze", &options.is_analyzed, error));
    PreparedQuery *query = answer_prepare(request, &protocol, options, error);
    TRY(query && (!options.is_analyzed || explain_analyze(query, error)));

    Buffer plan = buffer_new(request->config->limits.merge_memory);
    if (choose_form(request) == AS_TEXT) {
        explain_write_text(&plan, query);
        return response_buffer(request, "text/plain; charset=utf-8", &plan, error);
    }
    explain_write_json(&plan, query);
    return response_buffer(request, "application/json", &plan, error);
}

const Route route_explain = {
    .path = "/explain",
    .methods = METHOD_GET | METHOD_POST,
    .read_parameters = QUERY_PARAMETERS " analyze dataset " VERSION_PARAMETERS,
    .handle = handle,
};
