/* The life of one request, as the callbacks that libmicrohttpd makes. `server` is the Server. */
#pragma once

#include "proxy/client.h"

#include <microhttpd.h>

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
