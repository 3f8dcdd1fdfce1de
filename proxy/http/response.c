#include "proxy/http/response.h"

#include "present/json.h"
#include "proxy/http/delivery.h"
#include "proxy/http/negotiate.h"
#include "rdf/results/writer.h"

#include <stdlib.h>

void response_status(HttpRequest *request, unsigned status)
{
    request->response->status = status;
}

void response_header(HttpRequest *request, const char *name, Slice value)
{
    HttpField field = {arena_copy(request->arena, slice_of(name)),
                       arena_copy(request->arena, value)};
    for (char *c = (char *)field.value.data; c < field.value.data + value.length; c++) {
        if ((unsigned char)*c < ' ') {
            *c = ' '; /* A line break would start a header of the data's choosing. */
        }
    }
    LIST_PUSH(request->arena, &request->response->headers, field);
}

void response_vary(HttpRequest *request, const char *name)
{
    Slice *vary = &request->response->vary;
    for (Slice rest = *vary; rest.length;) {
        if (slice_equal_ignoring_case(slice_trim(slice_split(&rest, ',')), slice_of(name))) {
            return;
        }
    }
    *vary = arena_format(request->arena, "%s, %s", vary->data ? vary->data : DEFAULT_VARY, name);
}

static bool client_has(const HttpRequest *request, Slice etag)
{
    for (Slice rest = request_header(request, "If-None-Match"); rest.length;) {
        Slice held = slice_trim(slice_split(&rest, ','));
        held = slice_starts_with(held, SLICE("W/")) ? slice_drop(held, 2) : held;
        if (slice_equal(held, etag) || slice_equal(held, SLICE("*"))) {
            return true;
        }
    }
    return false;
}

bool response_etag(HttpRequest *request, Slice tag)
{
    /* A strong tag stands for exact bytes, so the compressed ones have their own. */
    Slice etag = arena_format(request->arena, "\"%.*s%s\"", SLICE_ARGS(tag),
                              negotiate_accepts_gzip(request) ? ".gz" : "");
    HttpField field = {SLICE("ETag"), etag};
    LIST_PUSH(request->arena, &request->response->headers, field);
    if (!(request->method & (METHOD_GET | METHOD_HEAD)) || !client_has(request, etag)) {
        return false;
    }
    request->response->status = MHD_HTTP_NOT_MODIFIED;
    return true;
}

bool response_bytes(HttpRequest *request, const char *content_type, Slice body)
{
    request->response->content_type = content_type;
    request->response->unsent = body;
    return true;
}

bool response_buffer(HttpRequest *request, const char *content_type, Buffer *body, Error *error)
{
    request_defer(request, free, body->data);
    Buffer taken = *body;
    *body = buffer_new(body->maximum);
    return buffer_check(&taken, "the reply", error) &&
           response_bytes(request, content_type, buffer_slice(&taken));
}

bool response_json(HttpRequest *request, json_t *value, Error *error)
{
    Buffer text = buffer_new(GIB);
    if (!json_write(&text, value, JSON_INDENT(2) | JSON_ENCODE_ANY, error)) {
        buffer_free(&text);
        return false;
    }
    return response_buffer(request, "application/json", &text, error);
}

bool response_redirect(HttpRequest *request, unsigned status, Slice url)
{
    response_status(request, status);
    response_header(request, "Location", url);
    return true;
}

bool response_fill(HttpRequest *request, Error *error)
{
    Response *response = request->response;
    Buffer *output = &response->client->output;
    Step step = STEP_ROW;
    while (step == STEP_ROW && output->length < PIECE_SIZE && !output->overflowed) {
        step = response->produce(response->context, output, error);
    }
    TRY(step != STEP_ERROR && buffer_check(output, "a piece of the reply", error));
    response->produce = step == STEP_END ? NULL : response->produce;
    response->unsent = buffer_slice(output);
    return true;
}

bool response_stream(HttpRequest *request, const char *content_type, Producer produce,
                     void *context, Error *error)
{
    request->response->content_type = content_type;
    request->response->produce = produce;
    request->response->context = context;
    return response_fill(request, error);
}

struct RowsBody {
    Rows *rows;
    ResultWriter *writer;
};

static void close_rows_body(void *context)
{
    RowsBody *body = context;
    result_writer_free(body->writer);
    rows_close(body->rows);
}

RowsBody *response_open_rows(HttpRequest *request, Rows *rows, Format format,
                             const Prefixes *prefixes, Error *error)
{
    RowsBody *body = ARENA_NEW(request->arena, RowsBody);
    body->rows = rows;
    body->writer = result_writer_new(format, rows->shape, &rows->variables, prefixes, error);
    request_defer(request, close_rows_body, body);
    return body->writer ? body : NULL;
}

Step response_produce_rows(void *body, Buffer *out, Error *error)
{
    const RowsBody *source = body;
    return result_writer_fill(source->writer, source->rows, out, PIECE_SIZE, error);
}

typedef struct {
    Rows rows;
    Triples triples;
    size_t position;
    Term row[3];
} TripleRows;

static Step next_triple(Rows *rows, const Term **row, Error *error)
{
    (void)error;
    TripleRows *source = (TripleRows *)rows;
    if (source->position == source->triples.count) {
        return STEP_END;
    }
    const Triple *triple = &source->triples.items[source->position++];
    source->row[0] = triple->subject;
    source->row[1] = triple->predicate;
    source->row[2] = triple->object;
    *row = source->row;
    return STEP_ROW;
}

static void close_triples(Rows *rows)
{
    (void)rows; /* They live in the request's arena. */
}

bool response_triples(HttpRequest *request, Triples triples, const Prefixes *prefixes, Error *error)
{
    Format format;
    TRY(negotiate_format(request, SHAPE_GRAPH, &format, error));
    TripleRows *source = ARENA_NEW(request->arena, TripleRows);
    source->rows = (Rows){.shape = SHAPE_GRAPH, .next = next_triple, .close = close_triples};
    LIST_PUSH(request->arena, &source->rows.variables, SLICE("subject"));
    LIST_PUSH(request->arena, &source->rows.variables, SLICE("predicate"));
    LIST_PUSH(request->arena, &source->rows.variables, SLICE("object"));
    source->triples = triples;
    RowsBody *body = response_open_rows(request, &source->rows, format, prefixes, error);
    return body && response_stream(request, format_names(format)->content_type,
                                   response_produce_rows, body, error);
}
