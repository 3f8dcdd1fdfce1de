#include "proxy/http/protocol.h"

#include "proxy/http/body.h"

#include <inttypes.h>

#define QUERY_MEDIA_TYPE "application/sparql-query"
#define UPDATE_MEDIA_TYPE "application/sparql-update"

static bool check_charset(const HttpRequest *request, Error *error)
{
    Slice charset = header_parameter(request_header(request, "Content-Type"), "charset");
    return !charset.length || slice_equal_ignoring_case(charset, SLICE("utf-8")) ||
           slice_equal_ignoring_case(charset, SLICE("utf8")) ||
           slice_equal_ignoring_case(charset, SLICE("us-ascii")) ||
           FAIL(error, ERROR_MEDIA_TYPE, "SPARQL must be sent in UTF-8, not in %.*s",
                SLICE_ARGS(charset));
}

static bool add_body(HttpRequest *request, Slices *queries, Slices *updates, Error *error)
{
    Slice type = request_media_type(request);
    bool is_query = slice_equal(type, SLICE(QUERY_MEDIA_TYPE));
    if (is_query || slice_equal(type, SLICE(UPDATE_MEDIA_TYPE))) {
        Slices *texts = is_query ? queries : updates;
        LIST_PUSH(request->arena, texts, request->body);
        return check_charset(request, error);
    }
    if (slice_equal(type, SLICE(FORM_MEDIA_TYPE)) || !request->body.length) {
        return true;
    }
    return FAIL(error, ERROR_MEDIA_TYPE,
                "the Content-Type of a POST must be " QUERY_MEDIA_TYPE ", " UPDATE_MEDIA_TYPE
                " or " FORM_MEDIA_TYPE);
}

/* HTML forms, and clients modelled on them, send these fields even when they are left empty. */
static Slices graphs_named_by(const HttpRequest *request, const char *parameter)
{
    Slices given = request_parameters(request, parameter);
    Slices graphs = {0};
    for (size_t i = 0; i < given.count; i++) {
        if (given.items[i].length) {
            LIST_PUSH(request->arena, &graphs, given.items[i]);
        }
    }
    return graphs;
}

bool protocol_has_update(const HttpRequest *request)
{
    return request->method == METHOD_POST &&
           (request_parameter(request, "update").data ||
            slice_equal(request_media_type(request), SLICE(UPDATE_MEDIA_TYPE)));
}

bool protocol_read(HttpRequest *request, ProtocolRequest *protocol, Error *error)
{
    Slices queries = request_parameters(request, "query");
    Slices updates = request_parameters(request, "update");
    if (request->method == METHOD_POST) {
        TRY(add_body(request, &queries, &updates, error));
    } else if (updates.count) {
        return FAIL(error, ERROR_INPUT, "an update must be sent in a POST");
    } else if (!queries.count) {
        *protocol = (ProtocolRequest){.operation = PROTOCOL_DESCRIPTION};
        return true;
    }
    if (queries.count + updates.count != 1) {
        return FAIL(error, ERROR_INPUT,
                    queries.count || updates.count
                        ? "a request takes only one query or update"
                        : "the form has no field \"query\" or \"update\"; to send the text alone, "
                          "set Content-Type to " QUERY_MEDIA_TYPE " or " UPDATE_MEDIA_TYPE);
    }
    bool is_query = queries.count > 0;
    *protocol = (ProtocolRequest){
        .operation = is_query ? PROTOCOL_QUERY : PROTOCOL_UPDATE,
        .text = is_query ? queries.items[0] : updates.items[0],
        .default_graphs =
            graphs_named_by(request, is_query ? "default-graph-uri" : "using-graph-uri"),
        .named_graphs =
            graphs_named_by(request, is_query ? "named-graph-uri" : "using-named-graph-uri"),
    };
    request->source = protocol->text;
    uint64_t limit = request->config->limits.query_size;
    return protocol->text.length <= limit ||
           FAIL(error, ERROR_LIMIT,
                "the query is larger than %" PRIu64 " bytes (limits.query_size)", limit);
}
