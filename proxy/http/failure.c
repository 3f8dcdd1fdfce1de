#include "proxy/http/failure.h"

#include "base/log.h"
#include "present/excerpt.h"
#include "proxy/http/accept.h"
#include "proxy/http/delivery.h"
#include "proxy/http/route.h"

/* Clients match on these. */
static const char *const kind_names[] = {
    [ERROR_NONE] = "system",
    [ERROR_USAGE] = "input",
    [ERROR_QUERY] = "query",
    [ERROR_INPUT] = "input",
    [ERROR_UNAUTHORIZED] = "unauthorized",
    [ERROR_FORBIDDEN] = "forbidden",
    [ERROR_NOT_FOUND] = "not_found",
    [ERROR_METHOD] = "method",
    [ERROR_NOT_ACCEPTABLE] = "not_acceptable",
    [ERROR_CONFLICT] = "conflict",
    [ERROR_PRECONDITION] = "precondition",
    [ERROR_LIMIT] = "limit",
    [ERROR_MEDIA_TYPE] = "media_type",
    [ERROR_SYSTEM] = "system",
    [ERROR_STORE] = "store",
    [ERROR_BUSY] = "busy",
    [ERROR_TIMEOUT] = "timeout",
    [ERROR_CANCELLED] = "cancelled",
};

static bool wants_json(const HttpRequest *request)
{
    return accept_names_json(request_header(request, "Accept")) ||
           slice_equal(request_parameter(request, "format"), SLICE("json"));
}

static json_t *describe(const HttpRequest *request, const Error *error, Slice excerpt)
{
    const Response *response = request->response;
    json_t *fields =
        json_pack("{si ss ss ss}", "status", response->status, "kind", kind_names[error->kind],
                  "message", response->problem.data, "request_id", request->id.data);
    Span span = error->span;
    if (span.line) {
        json_object_update_new(fields,
                               json_pack("{si si si si}", "line", span.line, "column", span.column,
                                         "offset", span.offset, "length", span.length));
    }
    if (excerpt.length) {
        json_object_set_new(fields, "excerpt", json_stringn(excerpt.data, excerpt.length));
    }
    return json_pack("{so}", "error", fields);
}

static void add_advice(HttpRequest *request)
{
    switch (request->response->status) {
    case MHD_HTTP_UNAUTHORIZED:
        response_header(request, "WWW-Authenticate", SLICE("Bearer realm=\"diachron\""));
        break;
    case MHD_HTTP_METHOD_NOT_ALLOWED:
        response_header(request, "Allow", route_allowed_methods(request->arena, request->route));
        break;
    case MHD_HTTP_SERVICE_UNAVAILABLE:
        response_header(request, "Retry-After", SLICE("1"));
        break;
    case MHD_HTTP_INTERNAL_SERVER_ERROR:
        log_line(LOG_LEVEL_ERROR, "request %s: %s", request->id.data,
                 request->response->problem.data);
        break;
    default:
        break;
    }
}

void failure_respond(HttpRequest *request, const Error *error)
{
    Response *response = request->response;
    *response = (Response){
        .client = response->client,
        .status = response->failure_status ? response->failure_status : error_http_status(error),
        .is_last = response->is_last,
        .problem = excerpt_printable(request->arena, slice_of(error->message)),
    };
    add_advice(request);
    response_header(request, "Cache-Control", SLICE("no-store"));

    Buffer lines = buffer_new(4 * KIB);
    excerpt_write(&lines, request->source, error->span);
    Slice excerpt = buffer_finish(&lines, request->arena);
    Error unwritten;
    if (!wants_json(request) ||
        !response_json(request, describe(request, error, excerpt), &unwritten)) {
        response_bytes(
            request, "text/plain; charset=utf-8",
            arena_format(request->arena, "%s\n%s", response->problem.data, excerpt.data));
    }
}
