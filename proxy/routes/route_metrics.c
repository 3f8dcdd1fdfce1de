/* /metrics: the state of the process, for Prometheus. */
#include "proxy/cache/cache.h"
#include "proxy/http/client.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/http/server_state.h"
#include "proxy/monitoring/metrics.h"

#include <stdio.h>
#include <unistd.h>

static void write_labelled(Buffer *out, const char *name, const char *label, Slice subject,
                           size_t value)
{
    buffer_format(out, "%s{%s=\"", name, label);
    for (size_t i = 0; i < subject.length; i++) {
        char c = subject.data[i];
        if (c == '"' || c == '\\' || c == '\n') {
            buffer_append_char(out, '\\');
        }
        buffer_append(out, c == '\n' ? SLICE("n") : (Slice){&c, 1});
    }
    buffer_format(out, "\"} %zu\n", value);
}

static void write_catalog(Buffer *out, const Catalog *catalog)
{
    metric_write_heading(out, "diachron_backend_up", "gauge",
                         "Whether the store's dictionary could be read at the last try.");
    for (size_t i = 0; i < catalog->backends.count; i++) {
        const CatalogBackend *backend = &catalog->backends.items[i];
        write_labelled(out, "diachron_backend_up", "backend", backend->name, !backend->failure);
    }
    metric_write_heading(out, "diachron_dataset_versions", "gauge", "Versions in the dataset.");
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        write_labelled(out, "diachron_dataset_versions", "dataset", dataset->name,
                       dataset->versions.count);
    }
}

static void write_load(Buffer *out, const Server *server)
{
    metric_write(out, "diachron_http_requests_in_flight", "gauge", "Requests under way.",
                 server->requests_under_way);
    metric_write(out, "diachron_http_connections", "gauge", "Open connections.",
                 clients_count(server->clients));
    metric_write(out, "diachron_http_connections_limit", "gauge", "The most that may be open.",
                 server->config->limits.connections);
    metric_write(out, "diachron_http_client_timeouts_total", "counter",
                 "Connections closed for being idle or slow.",
                 clients_count_overdue(server->clients));
}

static void write_cache(Buffer *out, Cache *cache)
{
    CacheCounts counts = cache_counts(cache);
    metric_write(out, "diachron_cache_hits_total", "counter", "Answers found in the cache.",
                 counts.hits);
    metric_write(out, "diachron_cache_misses_total", "counter", "Answers looked for in vain.",
                 counts.misses);
    metric_write(out, "diachron_cache_entries", "gauge", "Answers in the cache.", counts.entries);
    metric_write(out, "diachron_cache_bytes", "gauge", "Memory that they take.", counts.bytes);
}

static void write_memory(Buffer *out)
{
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file) {
        return;
    }
    char line[128];
    Slice sizes = slice_of(fgets(line, sizeof line, file));
    fclose(file);
    slice_split(&sizes, ' ');
    uint64_t pages;
    if (slice_to_unsigned(slice_split(&sizes, ' '), &pages)) {
        metric_write(out, "process_resident_memory_bytes", "gauge", "Resident memory.",
                     pages * (uint64_t)sysconf(_SC_PAGESIZE));
    }
}

static bool handle(HttpRequest *request, Error *error)
{
    Buffer text = buffer_new(64 * MIB);
    metric_write_heading(&text, "diachron_build_info", "gauge", "The program's version.");
    write_labelled(&text, "diachron_build_info", "version", SLICE(DIACHRON_VERSION), 1);
    metrics_write(request->server->metrics, &text);
    write_load(&text, request->server);
    write_cache(&text, request->server->cache);
    const Catalog *catalog = runtime_catalog(request->runtime, request_task(request));
    write_catalog(&text, catalog);
    catalog_release(catalog);
    write_memory(&text);
    response_header(request, "Cache-Control", SLICE("no-store"));
    return response_buffer(request, "text/plain; version=0.0.4; charset=utf-8", &text, error);
}

const Route route_metrics = {
    .path = "/metrics",
    .methods = METHOD_GET,
    .handle = handle,
};
