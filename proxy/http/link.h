/* Absolute URLs of this server as the client sees it, behind a reverse proxy or a path prefix. */
#pragma once

#include "proxy/http/request.h"

/* Such as "https://example.org/archive", with no slash at the end. It is the setting `public_url`;
 * else it follows from Forwarded, or X-Forwarded-Proto, -Host, -Port and -Prefix, or Host. It holds
 * no character that would need escaping in a Link header or an IRI. */
Slice link_root(const HttpRequest *request);

/* The URL of this very request. */
Slice link_self(const HttpRequest *request);

/* ROOT/datasets/NAME and then `suffix`, such as "/data". */
Slice link_dataset(const HttpRequest *request, const Dataset *dataset, const char *suffix);

/* `url` with one more parameter, its value percent-encoded. */
Slice link_add_parameter(Arena *arena, Slice url, const char *name, Slice value);

/* A graph's name as the parameter `graph` takes it. */
Slice link_graph_value(Arena *arena, const Term *graph);

/* `url`, which has no parameters yet, with the one that the Graph Store Protocol has for `graph`.
 * NULL stands for all graphs, and adds none. */
Slice link_add_graph(Arena *arena, Slice url, const Term *graph);
