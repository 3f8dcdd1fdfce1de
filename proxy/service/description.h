/* The SPARQL 1.1 Service Description, which lists each version of one graph as a named graph. */
#pragma once

#include "proxy/http/request.h"

/* Of /sparql; or, given a dataset and the version that is its default graph, of its endpoint. */
bool description_respond(HttpRequest *request, const Dataset *dataset, const Version *version,
                         Error *error);
