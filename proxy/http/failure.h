/* An error as a reply: JSON for a client that accepts any JSON, and plain text for the others. */
#pragma once

#include "proxy/http/request.h"

/* Replaces whatever the route has put into the response. */
void failure_respond(HttpRequest *request, const Error *error);
