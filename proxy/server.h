/* The HTTP server: a thread for each connection. */
#pragma once

#include "proxy/http/server_state.h"

/* Listens where the settings say, and serves from then on. `runtime` must outlive the server. */
Server *server_start(Runtime *runtime, Error *error);

/* Watches for slow clients until `task` is cancelled. Then it takes no more connections, gives the
 * requests under way a few seconds to finish, breaks off the rest, and frees the server. */
void server_run(Server *server, Task *task);
