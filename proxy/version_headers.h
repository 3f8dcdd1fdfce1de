/* How a reply says which version it is about. */
#pragma once

#include "proxy/request.h"

/* Diachron-Version: the label, percent-encoded. */
void version_headers_name(HttpRequest *request, const Version *version);

/* Memento-Datetime, if the version has a date. */
void version_headers_date(HttpRequest *request, const Version *version);
