/* A query to its reply, by way of ETags and the cache. */
#pragma once

#include "proxy/http/protocol.h"
#include "proxy/service/lookup.h"

/* Plans the query; the result lives as long as the request. */
PreparedQuery *answer_prepare(HttpRequest *request, const ProtocolRequest *protocol,
                              QueryOptions options, Error *error);

/* Answers a query or describes the service, over the version that the request chooses, if any. */
bool answer_read(HttpRequest *request, const ProtocolRequest *protocol, Error *error);
