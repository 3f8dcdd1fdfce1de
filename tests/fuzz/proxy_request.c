/* An HTTP request, as libmicrohttpd would hand it over, through all that reads its target, its
 * headers and its body. No route is run, and there is no socket or store. */
#include "base/memory.h"
#include "present/excerpt.h"
#include "proxy/fragments/tpf_request.h"
#include "proxy/http/authorization.h"
#include "proxy/http/date.h"
#include "proxy/http/delivery.h"
#include "proxy/http/link.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/route.h"
#include "proxy/http/server_state.h"
#include "proxy/http/upload.h"
#include "rdf/text.h"
#include "tests/fuzz/fuzz.h"

#define TOKEN "secret"

static void read_request(HttpRequest *request, Slice text)
{
    Slice line = slice_split(&text, '\n');
    request->method = method_parse(slice_split(&line, ' '));
    request->target = arena_copy(request->arena, line);
    while ((line = slice_split(&text, '\n')).length) {
        Slice name = arena_copy(request->arena, slice_split(&line, ':'));
        LIST_PUSH(request->arena, &request->headers,
                  (HttpField){name, arena_copy(request->arena, slice_trim(line))});
    }
    request->body = text;
}

static void check_target(HttpRequest *request)
{
    Error error = {0};
    Slice query = request->target;
    slice_split(&query, '?');
    bool is_accepted =
        request_add_parameters(request, query, &error) && route_find(request, &error) &&
        (request->method & request->route->upload_methods ? parameters_check_write(request, &error)
                                                          : parameters_check_read(request, &error));
    REQUIRE(is_accepted == (error.kind == ERROR_NONE));
}

/* Any bytes come through a link of ours as they were. */
static void check_form(Arena *arena, Slice bytes)
{
    HttpRequest form = {.arena = arena};
    Slice url = link_add_parameter(arena, SLICE(""), "value", bytes);
    REQUIRE(request_add_parameters(&form, slice_drop(url, 1), &(Error){0}));
    REQUIRE(form.parameters.count == 1 && slice_equal(request_parameter(&form, "value"), bytes));
}

static void check_negotiation(const HttpRequest *request)
{
    static const Offer offers[] = {{"json", "application/json"}, {"html", "text/html"}};
    size_t chosen = COUNT_OF(offers);
    REQUIRE(!negotiate(request, offers, COUNT_OF(offers), &chosen, &(Error){0}) ||
            chosen < COUNT_OF(offers));
    for (Shape shape = SHAPE_SOLUTIONS; shape <= SHAPE_GRAPH; shape++) {
        Format format = FORMAT_NONE;
        REQUIRE(!negotiate_format(request, shape, &format, &(Error){0}) ||
                format_holds(format, shape));
    }
}

static bool header_holds(const HttpRequest *request, const char *name, Slice part)
{
    return slice_find(request_header(request, name), part) != SLICE_NOT_FOUND;
}

static void check_headers(HttpRequest *request)
{
    Slice self = link_self(request);
    REQUIRE(text_find(self, BYTES_ESCAPED_IN_IRI | BYTES_NOT_ASCII) == self.length);
    REQUIRE(!authorize_write(request, &(Error){0}) ||
            header_holds(request, "Authorization", SLICE(TOKEN)));
    REQUIRE(!response_etag(request, SLICE("tag")) ||
            header_holds(request, "If-None-Match", SLICE("\"tag")) ||
            header_holds(request, "If-None-Match", SLICE("*")));

    Instant time = 0;
    Instant again = 0;
    if (http_date_parse(request_header(request, "Accept-Datetime"), &time)) {
        REQUIRE(http_date_parse(http_date_format(request->arena, time), &again) && again == time);
    }
}

/* The object, which is no term, ends the reading before it comes to look for the dataset. */
static void check_fragment(const HttpRequest *request)
{
    HttpRequest unfinished = {.arena = request->arena};
    LIST_PUSH(request->arena, &unfinished.parameters, (HttpField){SLICE("object"), SLICE("\"")});
    LIST_APPEND(request->arena, &unfinished.parameters, &request->parameters);
    TpfRequest fragment;
    Error error = {0};
    REQUIRE(!tpf_request_read(&unfinished, &fragment, &error) && error.kind == ERROR_INPUT);
}

static void check_upload(HttpRequest *request)
{
    request->upload = fuzz_file(request->body);
    Upload upload;
    if (upload_open(request, &upload, &(Error){0})) {
        REQUIRE(upload.files.count);
        for (size_t i = 0; i < upload.files.count; i++) {
            const FileSource *file = &upload.files.items[i];
            REQUIRE(!file->path && slice_find(request->body, file->bytes) != SLICE_NOT_FOUND);
        }
    }
    close(request->upload);
}

/* The body as an update: the guard passes it, or points at a place that can be shown. */
static void check_update(HttpRequest *request)
{
    Slice text = request->body;
    Error error = {0};
    if (!authorize_update(request, &text, &error)) {
        Buffer excerpt = buffer_new(MIB);
        excerpt_write(&excerpt, request->body, error.span);
        REQUIRE(error.kind && text_valid_length(buffer_slice(&excerpt)) == excerpt.length);
        buffer_free(&excerpt);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Config config = {.write_token = SLICE(TOKEN)};
    Server server = {.config = &config, .address = SLICE("localhost:7979")};
    HttpRequest request = {
        .arena = &arena, .server = &server, .config = &config, .response = &(Response){0}};
    read_request(&request, fuzz_input(data, size));
    check_target(&request);
    check_form(&arena, request.body);
    check_negotiation(&request);
    check_headers(&request);
    check_fragment(&request);
    check_upload(&request);
    check_update(&request);
    request_release(&request);
    arena_free(&arena);
    return 0;
}
