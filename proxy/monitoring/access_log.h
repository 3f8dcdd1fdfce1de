/* A line of JSON for each request. It holds no query string and no header, so no credential. */
#pragma once

#include "proxy/http/request.h"

typedef struct AccessLog AccessLog;

/* Appends to the file; "-" is standard error. */
AccessLog *access_log_open(const char *path, Error *error);

/* Safe from any thread. */
void access_log_write(AccessLog *log, const HttpRequest *request, int64_t microseconds);

/* Takes NULL. */
void access_log_close(AccessLog *log);
