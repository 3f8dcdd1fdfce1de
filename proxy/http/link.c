#include "proxy/http/link.h"

#include "proxy/http/server_state.h"

#include <ctype.h>

static bool consists_of(Slice text, const char *punctuation)
{
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        TRY(c && (isalnum((unsigned char)c) || strchr(punctuation, c)));
    }
    return text.length > 0;
}

/* Each proxy on the way appends to these headers, so the first item is the client's own view. */
static Slice first_item(const HttpRequest *request, const char *header)
{
    Slice list = request_header(request, header);
    return slice_trim(slice_split(&list, ','));
}

/* A field of Forwarded (RFC 7239), or else the older header for it. */
static Slice forwarded(const HttpRequest *request, const char *field, const char *header)
{
    Slice value = header_parameter(first_item(request, "Forwarded"), field);
    return value.length ? value : first_item(request, header);
}

static Slice find_host(const HttpRequest *request, bool is_secure)
{
    Slice host = forwarded(request, "host", "X-Forwarded-Host");
    if (!consists_of(host, "-._:[]")) {
        host = request_header(request, "Host");
    }
    if (!consists_of(host, "-._:[]")) {
        return request->server->address;
    }
    uint64_t port;
    bool has_port =
        slice_find(host, SLICE(":")) != SLICE_NOT_FOUND && !slice_ends_with(host, SLICE("]"));
    if (!has_port && slice_to_unsigned(first_item(request, "X-Forwarded-Port"), &port) &&
        port != (is_secure ? 443 : 80) && port <= UINT16_MAX) {
        return arena_format(request->arena, "%.*s:%u", SLICE_ARGS(host), (unsigned)port);
    }
    return host;
}

static Slice without_last_slashes(Slice text)
{
    while (slice_ends_with(text, SLICE("/"))) {
        text.length--;
    }
    return text;
}

Slice link_root(const HttpRequest *request)
{
    if (request->config->public_url.length) {
        return arena_copy(request->arena, without_last_slashes(request->config->public_url));
    }
    Slice scheme = forwarded(request, "proto", "X-Forwarded-Proto");
    bool is_secure = slice_equal_ignoring_case(scheme, SLICE("https"));
    Slice host = find_host(request, is_secure);
    Slice prefix = without_last_slashes(first_item(request, "X-Forwarded-Prefix"));
    if (!slice_starts_with(prefix, SLICE("/")) || !consists_of(prefix, "-._~%/@+")) {
        prefix = SLICE("");
    }
    return arena_format(request->arena, "%s://%.*s%.*s", is_secure ? "https" : "http",
                        SLICE_ARGS(host), SLICE_ARGS(prefix));
}

Slice link_self(const HttpRequest *request)
{
    /* Bounded by the request's head and one name. */
    Buffer url = buffer_unbounded();
    buffer_append(&url, link_root(request));
    for (size_t i = 0; i < request->target.length; i++) {
        Slice byte = {request->target.data + i, 1};
        if (consists_of(byte, "-._~:/?[]@!$&'()*+,;=%")) {
            buffer_append(&url, byte);
        } else {
            buffer_append_percent_encoded(&url, byte);
        }
    }
    return buffer_finish(&url, request->arena);
}

Slice link_dataset(const HttpRequest *request, const Dataset *dataset, const char *suffix)
{
    /* Bounded by the request's head and one name. */
    Buffer url = buffer_unbounded();
    buffer_append(&url, link_root(request));
    buffer_append_text(&url, "/datasets/");
    buffer_append_percent_encoded(&url, dataset->name);
    buffer_append_text(&url, suffix);
    return buffer_finish(&url, request->arena);
}

Slice link_add_parameter(Arena *arena, Slice url, const char *name, Slice value)
{
    /* Bounded by the two texts. */
    Buffer longer = buffer_unbounded();
    buffer_append(&longer, url);
    buffer_format(&longer, "%c%s=", slice_find(url, SLICE("?")) == SLICE_NOT_FOUND ? '?' : '&',
                  name);
    buffer_append_percent_encoded(&longer, value);
    return buffer_finish(&longer, arena);
}

Slice link_graph_value(Arena *arena, const Term *graph)
{
    return graph->kind == TERM_NONE    ? SLICE("default")
           : graph->kind == TERM_BLANK ? arena_format(arena, "_:%.*s", SLICE_ARGS(graph->value))
                                       : graph->value;
}

Slice link_add_graph(Arena *arena, Slice url, const Term *graph)
{
    return !graph ? url
           : graph->kind == TERM_NONE
               ? arena_format(arena, "%.*s?default", SLICE_ARGS(url))
               : link_add_parameter(arena, url, "graph", link_graph_value(arena, graph));
}
