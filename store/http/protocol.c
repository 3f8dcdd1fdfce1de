#include "store/http/protocol.h"

static const struct {
    const char *media_type;
    const char *text;
    const char *default_graph;
    const char *named_graph;
} NAMES[] = {
    [PROTOCOL_QUERY] = {"application/sparql-query", "query", "default-graph-uri",
                        "named-graph-uri"},
    [PROTOCOL_UPDATE] = {"application/sparql-update", "update", "using-graph-uri",
                         "using-named-graph-uri"},
};

static void append_graphs(Buffer *form, const char *name, const Slices *graphs)
{
    for (size_t i = 0; i < graphs->count; i++) {
        buffer_format(form, "&%s=", name);
        buffer_append_percent_encoded(form, graphs->items[i]);
    }
}

void protocol_encode(Arena *arena, const StoreProfile *profile, StoreOperation operation,
                     Slice address, const StoreQuery *query, StoreRequest *request)
{
    request->url = address;
    request->is_write = operation == PROTOCOL_UPDATE;
    if (profile->takes_direct_post && !query->default_graphs.count && !query->named_graphs.count) {
        request->content_type = NAMES[operation].media_type;
        request->body = query->text;
        return;
    }
    Buffer form = buffer_unbounded(); /* At most three times the query and its graphs. */
    buffer_format(&form, "%s=", NAMES[operation].text);
    buffer_append_percent_encoded(&form, query->text);
    append_graphs(&form, NAMES[operation].default_graph, &query->default_graphs);
    append_graphs(&form, NAMES[operation].named_graph, &query->named_graphs);
    request->content_type = FORM_MEDIA_TYPE;
    request->body = buffer_finish(&form, arena);
}

Slice protocol_add_parameter(Arena *arena, Slice address, const char *name, Slice value)
{
    Buffer url = buffer_unbounded(); /* The address, and at most three times the value. */
    buffer_format(&url, "%.*s%c%s%s", SLICE_ARGS(address),
                  slice_find(address, SLICE("?")) == SLICE_NOT_FOUND ? '?' : '&', name,
                  value.length ? "=" : "");
    buffer_append_percent_encoded(&url, value);
    return buffer_finish(&url, arena);
}
