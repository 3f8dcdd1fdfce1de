#include "proxy/http/body.h"

#include "proxy/http/route.h"
#include "proxy/http/server_state.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

/* A form may spell each byte of the query as three, and has other fields beside it. */
#define FORM_EXPANSION 3
#define FORM_SLACK (64 * KIB)

/* All bodies in memory together may be this many times the largest query. */
#define QUERIES_IN_MEMORY 32
#define LEAST_BODY_MEMORY (64 * MIB)

static uint64_t announced_length(const HttpRequest *request)
{
    uint64_t length;
    return slice_to_unsigned(request_header(request, "Content-Length"), &length) ? length : 0;
}

bool body_is_announced(const HttpRequest *request)
{
    return announced_length(request) || request_header(request, "Transfer-Encoding").data;
}

static bool check_size(const Body *body, const HttpRequest *request, uint64_t size, Error *error)
{
    const Limits *limits = &request->config->limits;
    if (size <= body->limit) {
        return true;
    }
    return FAIL(error, ERROR_LIMIT, "the %s is larger than %" PRIu64 " bytes (limits.%s)",
                body->is_upload ? "upload" : "query",
                body->is_upload ? limits->upload_size : limits->query_size,
                body->is_upload ? "upload_size" : "query_size");
}

/* The file has no name from the start, so that no crash leaves it behind. */
static bool open_file(Body *body, HttpRequest *request, Error *error)
{
    const char *folder = request->config->temporary_directory.data;
    char *path = (char *)arena_format(request->arena, "%s/diachron-upload-XXXXXX", folder).data;
    int file = mkostemp(path, O_CLOEXEC);
    if (file < 0) {
        return FAIL(error, ERROR_SYSTEM, "cannot keep the upload in %s: %s", folder,
                    strerror(errno));
    }
    unlink(path);
    body->file = file;
    return true;
}

bool body_begin(Body *body, HttpRequest *request, Error *error)
{
    const Limits *limits = &request->config->limits;
    if (request->route->upload_methods & request->method) {
        *body = (Body){.is_upload = true, .limit = limits->upload_size};
        return check_size(body, request, announced_length(request), error) &&
               open_file(body, request, error);
    }
    if (!body_is_announced(request)) {
        return true;
    }
    Slice encoding = request_header(request, "Content-Encoding");
    if (encoding.length && !slice_equal_ignoring_case(encoding, SLICE("identity"))) {
        return FAIL(error, ERROR_MEDIA_TYPE, "a query cannot be sent compressed");
    }
    body->is_form = slice_equal(request_media_type(request), SLICE(FORM_MEDIA_TYPE));
    body->limit =
        body->is_form ? limits->query_size * FORM_EXPANSION + FORM_SLACK : limits->query_size;
    body->memory = buffer_new(body->limit + 1);
    return check_size(body, request, announced_length(request), error);
}

static bool write_file(const Body *body, Slice piece, Error *error)
{
    while (piece.length) {
        ssize_t written = write(body->file, piece.data, piece.length);
        if (written < 0 && errno != EINTR) {
            return FAIL(error, ERROR_SYSTEM, "cannot keep the upload: %s", strerror(errno));
        }
        piece = slice_drop(piece, written < 0 ? 0 : (size_t)written);
    }
    return true;
}

bool body_append(Body *body, HttpRequest *request, Slice piece, Error *error)
{
    TRY(check_size(body, request, body->size + piece.length, error));
    body->size += piece.length;
    if (body->is_upload) {
        return write_file(body, piece, error);
    }
    size_t held = atomic_fetch_add(&request->server->body_memory, piece.length);
    if (held > LEAST_BODY_MEMORY && held > request->config->limits.query_size * QUERIES_IN_MEMORY) {
        return FAIL(error, ERROR_BUSY, "too many large queries are under way; try again");
    }
    buffer_append(&body->memory, piece);
    return true;
}

bool body_end(Body *body, HttpRequest *request, Error *error)
{
    if (body->is_upload) {
        request->upload = body->file;
        return lseek(body->file, 0, SEEK_SET) == 0 ||
               FAIL(error, ERROR_SYSTEM, "cannot read the upload: %s", strerror(errno));
    }
    request->body = buffer_slice(&body->memory);
    return !body->is_form || request_add_parameters(request, request->body, error);
}

void body_free(Body *body, Server *server)
{
    if (body->file > 0) {
        close(body->file);
    }
    if (!body->is_upload && body->size) {
        server->body_memory -= body->size;
    }
    buffer_free(&body->memory);
}
