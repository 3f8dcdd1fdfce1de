/* How a reply says which version it is about. */
#pragma once

#include "proxy/http/request.h"

/* The label, percent-encoded. */
Slice version_headers_label(Arena *arena, const Version *version);

/* Diachron-Version, with that label. */
void version_headers_name(HttpRequest *request, const Version *version);

/* Memento-Datetime, if the version has a date. */
void version_headers_date(HttpRequest *request, const Version *version);
