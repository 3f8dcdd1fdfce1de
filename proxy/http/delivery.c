#include "proxy/http/delivery.h"

#include "base/log.h"
#include "proxy/http/compressor.h"
#include "proxy/http/cors.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/server_state.h"

#define SMALLEST_COMPRESSED KIB

static bool has_header(const Response *response, Slice name)
{
    for (size_t i = 0; i < response->headers.count; i++) {
        if (slice_equal_ignoring_case(response->headers.items[i].name, name)) {
            return true;
        }
    }
    return false;
}

/* `value` must be a C string that outlives the reply's head. */
static void add_header(HttpRequest *request, const char *name, const char *value)
{
    HttpField field = {slice_of(name), slice_of(value)};
    LIST_PUSH(request->arena, &request->response->headers, field);
}

static void add_standard_headers(HttpRequest *request)
{
    Response *response = request->response;
    cors_add_headers(request);
    if (response->content_type) {
        add_header(request, "Content-Type", response->content_type);
        add_header(request, "X-Content-Type-Options", "nosniff");
    }
    if (!has_header(response, SLICE("Cache-Control"))) {
        add_header(request, "Cache-Control", "no-cache");
    }
    add_header(request, "Vary", response->vary.data ? response->vary.data : DEFAULT_VARY);
    add_header(request, "X-Request-Id", request->id.data);
    if (response->is_last || request->server->is_draining) {
        add_header(request, "Connection", "close");
    }
}

static void free_compressor(void *compressor)
{
    compressor_free(compressor);
}

static void start_compression(HttpRequest *request)
{
    Response *response = request->response;
    size_t size = response->produce ? SIZE_MAX : response->unsent.length;
    if (size < SMALLEST_COMPRESSED || !negotiate_accepts_gzip(request) ||
        !(response->compressor = compressor_new(size))) {
        return;
    }
    request_defer(request, free_compressor, response->compressor);
    add_header(request, "Content-Encoding", "gzip");
    response->unsent = compressor_run(response->compressor, response->unsent, !response->produce);
}

static bool produce_more(HttpRequest *request, Error *error)
{
    Response *response = request->response;
    buffer_clear(&response->client->output);
    TRY(response_fill(request, error));
    if (response->compressor) {
        response->unsent =
            compressor_run(response->compressor, response->unsent, !response->produce);
    }
    return true;
}

static void break_off(HttpRequest *request, const Error *error)
{
    request->response->problem = arena_copy(request->arena, slice_of(error->message));
    client_reset(request->response->client);
    if (error->kind != ERROR_CANCELLED) {
        log_line(LOG_LEVEL_WARNING, "the reply to request %s was broken off: %s", request->id.data,
                 error->message);
    }
}

static ssize_t read_body(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    HttpRequest *request = context;
    Response *response = request->response;
    client_hold(response->client);
    while (!response->unsent.length && response->produce) {
        Error error;
        if (!produce_more(request, &error)) {
            break_off(request, &error);
            return MHD_CONTENT_READER_END_WITH_ERROR;
        }
    }
    client_await(response->client);
    if (!response->unsent.length) {
        client_set_streaming(response->client, false);
        return MHD_CONTENT_READER_END_OF_STREAM;
    }
    Slice piece = slice_take(response->unsent, room);
    memcpy(out, piece.data, piece.length);
    response->unsent = slice_drop(response->unsent, piece.length);
    response->bytes_sent += piece.length;
    return (ssize_t)piece.length;
}

/* A large body goes through the callback even if it is at hand, so that its reader's pace shows. */
static struct MHD_Response *wrap_body(HttpRequest *request)
{
    Response *response = request->response;
    bool is_sent = request->method != METHOD_HEAD;
    if (!response->produce && response->unsent.length <= 2 * PIECE_SIZE) {
        response->bytes_sent = is_sent ? response->unsent.length : 0;
        return MHD_create_response_from_buffer(
            response->unsent.length, (void *)response->unsent.data, MHD_RESPMEM_PERSISTENT);
    }
    if (response->produce && is_sent) {
        client_set_streaming(response->client, true);
    }
    uint64_t size = response->produce ? MHD_SIZE_UNKNOWN : response->unsent.length;
    struct MHD_Response *wrapped =
        MHD_create_response_from_callback(size, PIECE_SIZE, read_body, request, NULL);
    if (wrapped && response->produce && !is_sent) {
        /* libmicrohttpd 0.9.75 sends the closing chunk even to HEAD, where the client takes it for
         * the start of the next reply. Its one way to do without chunks ends the connection. */
        MHD_set_response_options(wrapped, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    }
    return wrapped;
}

enum MHD_Result delivery_queue(HttpRequest *request, struct MHD_Connection *connection)
{
    Response *response = request->response;
    start_compression(request);
    add_standard_headers(request);
    struct MHD_Response *wrapped = wrap_body(request);
    if (!wrapped) {
        return MHD_NO;
    }
    for (size_t i = 0; i < response->headers.count; i++) {
        const HttpField *header = &response->headers.items[i];
        MHD_add_response_header(wrapped, header->name.data, header->value.data);
    }
    enum MHD_Result result = MHD_queue_response(connection, response->status, wrapped);
    MHD_destroy_response(wrapped);
    response->is_queued = true;
    client_await(response->client);
    return result;
}

void delivery_send_last(HttpRequest *request)
{
    Response *response = request->response;
    response->is_last = true;
    add_standard_headers(request);
    Buffer reply = buffer_new(MIB);
    buffer_format(&reply, "HTTP/1.1 %u %s\r\nContent-Length: %zu\r\n", response->status,
                  MHD_get_reason_phrase_for(response->status), response->unsent.length);
    for (size_t i = 0; i < response->headers.count; i++) {
        const HttpField *header = &response->headers.items[i];
        buffer_format(&reply, "%s: %s\r\n", header->name.data, header->value.data);
    }
    buffer_append_text(&reply, "\r\n");
    response->bytes_sent = request->method == METHOD_HEAD ? 0 : response->unsent.length;
    buffer_append(&reply, slice_take(response->unsent, response->bytes_sent));
    client_send_last(response->client, buffer_slice(&reply));
    buffer_free(&reply);
    response->is_sent_by_hand = true;
}
