/* The life of one request, as the callbacks that libmicrohttpd makes. `server` is the Server. */
#pragma once

#include "proxy/http/client.h"

#include <microhttpd.h>

/* libmicrohttpd keeps a request's line and headers, and the reply's headers, in one block for each
 * connection, of limits.get_query_size and this much. It wipes the whole block for every request,
 * so there is no room to spare for a query of the greatest size that is also all percent-escapes.
 */
#define HEADER_MEMORY (32 * KIB)

/* A connection opens or closes. */
void exchange_connect(void *server, struct MHD_Connection *connection, void **client,
                      enum MHD_ConnectionNotificationCode event);

/* The request line has come. The result is the `state` of the other two. */
void *exchange_begin(void *server, const char *target, struct MHD_Connection *connection);

/* Called when the headers have come, with each piece of the body, and when all has come. */
enum MHD_Result exchange_advance(void *server, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *protocol, const char *piece,
                                 size_t *piece_size, void **state);

/* The reply has been sent, or the connection is lost. */
void exchange_end(void *server, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode cause);
