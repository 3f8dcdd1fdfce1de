#include "proxy/exchange.h"

#include "proxy/http/authorization.h"
#include "proxy/http/body.h"
#include "proxy/http/cors.h"
#include "proxy/http/delivery.h"
#include "proxy/http/failure.h"
#include "proxy/http/protocol.h"
#include "proxy/http/route.h"
#include "proxy/http/server_state.h"
#include "proxy/monitoring/access_log.h"
#include "proxy/monitoring/metrics.h"

#include <inttypes.h>

#define LONGEST_REQUEST_ID 64

/* A connection keeps this much of its buffer for the next request. */
#define KEPT_OUTPUT (16 * KIB)

typedef struct {
    HttpRequest request;
    Response response;
    Body body;
    int64_t start; /* In clock_ticks(); 0 until the headers have come. */
    Error *refusal;
} Exchange;

void exchange_connect(void *server, struct MHD_Connection *connection, void **client,
                      enum MHD_ConnectionNotificationCode event)
{
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        client_close(*client);
        return;
    }
    int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    const struct sockaddr *address =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    *client = client_open(((Server *)server)->clients, socket, address);
}

/* The target is copied here because the library goes on to decode it in place, after which an
 * encoded "/" or NUL can no longer be told from a real one. */
void *exchange_begin(void *server, const char *target, struct MHD_Connection *connection)
{
    Client *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    Exchange *exchange = ARENA_NEW(&client->arena, Exchange);
    exchange->response = (Response){.client = client, .status = MHD_HTTP_OK};
    exchange->request = (HttpRequest){
        .arena = &client->arena,
        .server = server,
        .runtime = ((Server *)server)->runtime,
        .config = ((Server *)server)->config,
        .target = arena_copy(&client->arena, slice_of(target)),
        .socket = client->socket,
        .response = &exchange->response,
    };
    return exchange;
}

static enum MHD_Result add_header(void *context, enum MHD_ValueKind kind, const char *name,
                                  const char *value)
{
    (void)kind;
    HttpRequest *request = context;
    HttpField field = {slice_of(name), slice_trim(slice_of(value ? value : ""))};
    LIST_PUSH(request->arena, &request->headers, field);
    return MHD_YES;
}

/* An id from a load balancer is kept, so that both logs have the same. */
static Slice choose_id(const HttpRequest *request)
{
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.";
    uint64_t number = ++request->server->requests_begun;
    Slice given = request_header(request, "X-Request-Id");
    if (given.length && given.length <= LONGEST_REQUEST_ID &&
        strspn(given.data, allowed) == given.length) {
        return arena_copy(request->arena, given);
    }
    return arena_format(request->arena, "%08" PRIx32 "-%" PRIu64, request->server->instance,
                        number);
}

static bool check_room(Exchange *exchange, Error *error)
{
    HttpRequest *request = &exchange->request;
    const Limits *limits = &request->config->limits;
    if (!client_admit(exchange->response.client)) {
        exchange->response.is_last = true;
        return FAIL(error, ERROR_BUSY,
                    "all %" PRIu64 " connections are in use (limits.connections); try again",
                    limits->connections);
    }
    return true;
}

static bool read_query_string(HttpRequest *request, Error *error)
{
    Slice query_string = request->target;
    slice_split(&query_string, '?');
    TRY(request_add_parameters(request, query_string, error));
    uint64_t limit = request->config->limits.get_query_size;
    if (request_parameter(request, "query").length > limit ||
        query_string.length > limit + HEADER_MEMORY / 2) {
        request->response->failure_status = MHD_HTTP_URI_TOO_LONG;
        return FAIL(error, ERROR_LIMIT,
                    "the query is too long for a URL, which takes %" PRIu64
                    " bytes (limits.get_query_size); send it in a POST",
                    limit);
    }
    return true;
}

/* All that can be refused from the head alone is refused before the body is read. */
static bool accept_head(Exchange *exchange, Error *error)
{
    HttpRequest *request = &exchange->request;
    TRY(check_room(exchange, error));
    TRY(route_find(request, error));
    TRY(read_query_string(request, error));
    if (request->route->upload_methods & request->method) {
        TRY(authorize_write(request, error));
    }
    return body_begin(&exchange->body, request, error);
}

/* The library cannot reply in the middle of a body, nor once a URL has used up its memory; and a
 * refused body is not worth reading. */
static enum MHD_Result refuse_at_once(HttpRequest *request, const Error *error)
{
    failure_respond(request, error);
    delivery_send_last(request);
    return MHD_NO;
}

static enum MHD_Result receive_head(Exchange *exchange, struct MHD_Connection *connection,
                                    const char *method)
{
    HttpRequest *request = &exchange->request;
    exchange->start = clock_ticks();
    request->server->requests_under_way++;
    request->method = method_parse(slice_of(method));
    MHD_get_connection_values(connection, MHD_HEADER_KIND, add_header, request);
    request->id = choose_id(request);
    client_await(exchange->response.client);

    Error error;
    if (accept_head(exchange, &error)) {
        return MHD_YES;
    }
    if (body_is_announced(request) || request->response->failure_status == MHD_HTTP_URI_TOO_LONG) {
        return refuse_at_once(request, &error);
    }
    /* A reply queued on this first call would close the connection, so it waits for the next. */
    exchange->refusal = ARENA_NEW(request->arena, Error);
    *exchange->refusal = error;
    return MHD_YES;
}

/* A write's parameters are checked where it is carried out, after its token. */
static bool is_write(const HttpRequest *request)
{
    const Route *route = request->route;
    return (route->upload_methods & request->method) ||
           (route->write_parameters && protocol_has_update(request));
}

static void answer(Exchange *exchange)
{
    HttpRequest *request = &exchange->request;
    Error error;
    error.kind = ERROR_NONE;
    if (exchange->refusal) {
        failure_respond(request, exchange->refusal);
    } else if (request->method == METHOD_OPTIONS) {
        cors_answer_preflight(request);
    } else if (!body_end(&exchange->body, request, &error) ||
               (!is_write(request) && !parameters_check_read(request, &error)) ||
               !request->route->handle(request, &error)) {
        failure_respond(request, &error);
    }
}

enum MHD_Result exchange_advance(void *server, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *protocol, const char *piece,
                                 size_t *piece_size, void **state)
{
    (void)server, (void)path, (void)protocol;
    Exchange *exchange = *state;
    HttpRequest *request = &exchange->request;
    if (!exchange->start) {
        return receive_head(exchange, connection, method);
    }
    if (*piece_size) {
        Error error;
        Slice bytes = {piece, *piece_size};
        *piece_size = 0;
        client_credit(exchange->response.client, bytes.length);
        return body_append(&exchange->body, request, bytes, &error)
                   ? MHD_YES
                   : refuse_at_once(request, &error);
    }
    client_hold(exchange->response.client);
    answer(exchange);
    return delivery_queue(request, connection);
}

static void record(Exchange *exchange, enum MHD_RequestTerminationCode cause)
{
    HttpRequest *request = &exchange->request;
    Response *response = &exchange->response;
    if (cause != MHD_REQUEST_TERMINATED_COMPLETED_OK && !response->is_sent_by_hand) {
        response->is_broken = true;
        response->status = response->is_queued ? response->status : STATUS_CLIENT_LEFT;
    }
    int64_t microseconds = clock_ticks() - exchange->start;
    metrics_record(request->server->metrics, request, microseconds);
    if (request->server->access_log) {
        access_log_write(request->server->access_log, request, microseconds);
    }
}

void exchange_end(void *server, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode cause)
{
    (void)connection;
    Exchange *exchange = *state;
    if (!exchange) {
        return;
    }
    *state = NULL;
    Client *client = exchange->response.client;
    bool was_under_way = exchange->start != 0;
    if (was_under_way) {
        record(exchange, cause);
    }
    request_release(&exchange->request);
    body_free(&exchange->body, server);
    arena_reset(&client->arena);
    buffer_clear(&client->output);
    if (client->output.capacity > KEPT_OUTPUT) {
        buffer_free(&client->output);
    }
    client_await(client);
    ((Server *)server)->requests_under_way -= was_under_way;
}
