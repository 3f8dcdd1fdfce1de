/* A reply on its way to the client. Routes use proxy/http/response.h instead. */
#pragma once

#include "proxy/http/client.h"
#include "proxy/http/response.h"

#include <microhttpd.h>

#define DEFAULT_VARY "Accept, Accept-Encoding"

/* In the log and the metrics, as nginx has it, for a request that got no reply. */
#define STATUS_CLIENT_LEFT 499

struct Response {
    Client *client;
    unsigned status;
    unsigned failure_status; /* If set, it replaces the status that an error's kind implies. */
    HttpFields headers;
    Slice vary;
    const char *content_type;
    Slice unsent;     /* The part of the body that is at hand. */
    Producer produce; /* NULL once that is all. */
    void *context;
    struct Compressor *compressor;
    bool is_last; /* The connection closes afterwards. */

    /* For the log and the metrics. */
    bool is_queued;
    bool is_sent_by_hand;
    bool is_broken;
    uint64_t bytes_sent;
    Slice problem;
};

/* Has the producer fill the client's buffer with the next piece, which becomes `unsent`. */
bool response_fill(HttpRequest *request, Error *error);

/* Hands the request's response to libmicrohttpd. */
enum MHD_Result delivery_queue(HttpRequest *request, struct MHD_Connection *connection);

/* Writes a small response straight to the socket, and ends the connection. */
void delivery_send_last(HttpRequest *request);
