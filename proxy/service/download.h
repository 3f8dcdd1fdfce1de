/* Exact triples or quads as a file, in a format that the client accepts and that can hold them.
 *
 * In both, `graph` is the one graph to send, or NULL for all, which the parameter `merge-graphs`
 * makes one. Where named graphs remain, a client that takes neither TriG nor N-Quads gets 406. */
#pragma once

#include "proxy/http/request.h"

/* With its ETag, so the reply may be 304. */
bool download_version(HttpRequest *request, const Dataset *dataset, const Version *version,
                      const Term *graph, Error *error);

/* A few quads of a dataset with named graphs, all in `graph` if that is given. */
bool download_quads(HttpRequest *request, const Term *graph, const Triples *quads, Error *error);
