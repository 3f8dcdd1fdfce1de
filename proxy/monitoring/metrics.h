/* Counts and times of the requests that were served. Safe from any thread. */
#pragma once

#include "proxy/http/request.h"

typedef struct Metrics Metrics;

Metrics *metrics_new(void);
void metrics_free(Metrics *metrics);

void metrics_record(Metrics *metrics, const HttpRequest *request, int64_t microseconds);

/* These append in Prometheus's text format. `type` is "counter", "gauge" or "histogram". */
void metrics_write(const Metrics *metrics, Buffer *out);
void metric_write_heading(Buffer *out, const char *name, const char *type, const char *help);
void metric_write(Buffer *out, const char *name, const char *type, const char *help,
                  uint64_t value);
