/* Lets pages of the origins in `allowed_origins`, or of any if that is empty, use the server.
 *
 * No cookie or other ambient credential counts here, so a page can do only what anyone can. */
#pragma once

#include "proxy/http/request.h"

void cors_add_headers(HttpRequest *request);

/* The reply to OPTIONS. */
void cors_answer_preflight(HttpRequest *request);
