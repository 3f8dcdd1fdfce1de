/* The reply to a request. A route sets a status and headers, and gives at most one body.
 *
 * The status starts as 200. Every reply varies on Accept and Accept-Encoding. A body is compressed
 * if the client asks, and dropped for HEAD. The functions that return bool fail only as they say,
 * so that a route can end with `return response_...(...)`. */
#pragma once

#include "proxy/http/request.h"
#include "rdf/format.h"

#include <jansson.h>

void response_status(HttpRequest *request, unsigned status);

/* Copies the value. A name may be given several times. Headers are dropped if the route fails. */
void response_header(HttpRequest *request, const char *name, Slice value);

/* Adds a request header's name to Vary. */
void response_vary(HttpRequest *request, const char *name);

/* Sends a strong ETag made of `tag` (letters, digits and "-._~%"). True if the client already has
 * this, and then the reply is 304 and wants no body. */
bool response_etag(HttpRequest *request, Slice tag);

/* `content_type` is the header's whole value. `body` must last as long as the request. */
bool response_bytes(HttpRequest *request, const char *content_type, Slice body);

/* Takes over the buffer's memory. Fails if it overflowed. */
bool response_buffer(HttpRequest *request, const char *content_type, Buffer *body, Error *error);

/* Releases `value`. Fails as json_write() does. */
bool response_json(HttpRequest *request, json_t *value, Error *error);

bool response_redirect(HttpRequest *request, unsigned status, Slice url);

/* A body is made, and sent, in pieces of about this size. One that fits has a Content-Length. */
#define PIECE_SIZE (64 * KIB)

/* Appends the next piece of a body to `out`: STEP_ROW if more is to come, STEP_END with or after
 * the last piece. */
typedef Step (*Producer)(void *context, Buffer *out, Error *error);

/* A body of any length. The start is produced here: a failure that early is returned, and a body
 * that ends that early goes with its length. After a later failure the connection is broken off.
 * `context` must last as long as the request; see request_defer(). */
bool response_stream(HttpRequest *request, const char *content_type, Producer produce,
                     void *context, Error *error);

/* Sends `triples` in the format that the client asks for. They must last as long as the request.
 * `prefixes` shorten Turtle. */
bool response_triples(HttpRequest *request, Triples triples, const Prefixes *prefixes,
                      Error *error);

/* Rows as the context of a producer. This takes over `rows`, even if it fails. */
typedef struct RowsBody RowsBody;

RowsBody *response_open_rows(HttpRequest *request, Rows *rows, Format format,
                             const Prefixes *prefixes, Error *error);
Step response_produce_rows(void *body, Buffer *out, Error *error);
