/* What a client must show before it may write, and where its updates may make a store go. */
#pragma once

#include "proxy/http/request.h"

/* ERROR_FORBIDDEN if no write token is set; ERROR_UNAUTHORIZED unless the request has it. */
bool authorize_write(const HttpRequest *request, Error *error);

/* For an update that goes to a store: fails unless the settings allow each address that it names
 * after LOAD or SERVICE. `*text` may be replaced by an equal update as we print it. */
bool authorize_update(HttpRequest *request, Slice *text, Error *error);
