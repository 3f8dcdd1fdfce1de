#include "proxy/monitoring/metrics.h"

#include "base/memory.h"
#include "proxy/http/delivery.h"
#include "proxy/http/route.h"

#include <inttypes.h>
#include <stdlib.h>

#define STATUS_COUNT 600
#define REQUESTS "diachron_http_requests_total"
#define DURATION "diachron_http_request_duration_seconds"

/* In microseconds; one more bucket holds the rest. */
static const int64_t bounds[] = {1000,   2500,   5000,    10000,   25000,    50000,    100000,
                                 250000, 500000, 1000000, 2500000, 10000000, 30000000, 120000000};

typedef atomic_uint_fast64_t Counter;

typedef struct {
    Counter statuses[STATUS_COUNT];
    Counter buckets[COUNT_OF(bounds) + 1];
    Counter microseconds;
} RouteMetrics;

struct Metrics {
    Counter bytes_sent;
    Counter broken;
    size_t count; /* One for each route, and a last for requests that matched none. */
    RouteMetrics *routes;
};

static size_t place_of(const Route *route)
{
    size_t place = 0;
    while (routes[place] != route) {
        place++;
    }
    return place;
}

Metrics *metrics_new(void)
{
    Metrics *metrics = memory_allocate(1, sizeof *metrics);
    metrics->count = place_of(NULL) + 1;
    metrics->routes = memory_allocate(metrics->count, sizeof *metrics->routes);
    return metrics;
}

void metrics_free(Metrics *metrics)
{
    free(metrics->routes);
    free(metrics);
}

void metrics_record(Metrics *metrics, const HttpRequest *request, int64_t microseconds)
{
    const Response *response = request->response;
    RouteMetrics *route = &metrics->routes[place_of(request->route)];
    size_t bucket = 0;
    while (bucket < COUNT_OF(bounds) && microseconds > bounds[bucket]) {
        bucket++;
    }
    route->statuses[response->status % STATUS_COUNT]++;
    route->buckets[bucket]++;
    route->microseconds += (uint64_t)microseconds;
    metrics->bytes_sent += response->bytes_sent;
    metrics->broken += response->is_broken;
}

void metric_write_heading(Buffer *out, const char *name, const char *type, const char *help)
{
    buffer_format(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metric_write(Buffer *out, const char *name, const char *type, const char *help, uint64_t value)
{
    metric_write_heading(out, name, type, help);
    buffer_format(out, "%s %" PRIu64 "\n", name, value);
}

static void write_statuses(Buffer *out, const char *path, const RouteMetrics *route)
{
    for (unsigned status = 0; status < STATUS_COUNT; status++) {
        uint64_t count = route->statuses[status];
        if (count) {
            buffer_format(out, REQUESTS "{route=\"%s\",status=\"%u\"} %" PRIu64 "\n", path, status,
                          count);
        }
    }
}

static void write_durations(Buffer *out, const char *path, const RouteMetrics *route)
{
    if (!route->microseconds) {
        return;
    }
    uint64_t total = 0;
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        total += route->buckets[i];
        buffer_format(out, DURATION "_bucket{route=\"%s\",le=\"%g\"} %" PRIu64 "\n", path,
                      (double)bounds[i] / 1e6, total);
    }
    total += route->buckets[COUNT_OF(bounds)];
    buffer_format(out, DURATION "_bucket{route=\"%s\",le=\"+Inf\"} %" PRIu64 "\n", path, total);
    buffer_format(out, DURATION "_sum{route=\"%s\"} %.6f\n", path,
                  (double)route->microseconds / 1e6);
    buffer_format(out, DURATION "_count{route=\"%s\"} %" PRIu64 "\n", path, total);
}

void metrics_write(const Metrics *metrics, Buffer *out)
{
    metric_write_heading(out, REQUESTS, "counter", "Requests that have ended.");
    for (size_t i = 0; i < metrics->count; i++) {
        write_statuses(out, routes[i] ? routes[i]->path : "none", &metrics->routes[i]);
    }
    metric_write_heading(out, DURATION, "histogram", "From a request's head to its last byte.");
    for (size_t i = 0; i < metrics->count; i++) {
        write_durations(out, routes[i] ? routes[i]->path : "none", &metrics->routes[i]);
    }
    metric_write(out, "diachron_http_sent_bytes_total", "counter", "Bytes of reply bodies.",
                 metrics->bytes_sent);
    metric_write(out, "diachron_http_broken_replies_total", "counter",
                 "Replies that were broken off or that the client abandoned.", metrics->broken);
}
