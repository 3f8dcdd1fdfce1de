/* The SPARQL 1.1 Protocol: what a request asks for, however it was sent. */
#pragma once

#include "proxy/http/request.h"

typedef enum {
    PROTOCOL_DESCRIPTION, /* A GET with no query. */
    PROTOCOL_QUERY,
    PROTOCOL_UPDATE,
} ProtocolOperation;

typedef struct {
    ProtocolOperation operation;
    Slice text;
    Slices default_graphs; /* default-graph-uri, or using-graph-uri for an update. */
    Slices named_graphs;
} ProtocolRequest;

/* Also makes the text the request's `source`. */
bool protocol_read(HttpRequest *request, ProtocolRequest *protocol, Error *error);

/* Whether protocol_read() would find an update, if it succeeds. */
bool protocol_has_update(const HttpRequest *request);
