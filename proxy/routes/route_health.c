/* /health: whether each store answers right now. 503 unless all do. */
#include "present/excerpt.h"
#include "present/json.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"

#define PROBE_MILLISECONDS 3000

static bool probe(HttpRequest *request, Store *store, json_t *entry)
{
    Task *task = request_task(request);
    task_set_time_limit(task, PROBE_MILLISECONDS);
    int64_t start = clock_ticks();
    Error error = {0};
    bool answer;
    bool is_ready = store_ask(store, task, SLICE("ASK {}"), &answer, &error);

    json_object_set_new(entry, "name", slice_json(store_name(store)));
    json_object_set_new(entry, "ready", json_boolean(is_ready));
    if (is_ready) {
        json_object_set_new(entry, "profile", json_string(store_presumed_profile(store)->name));
        json_object_set_new(entry, "milliseconds", json_integer((clock_ticks() - start) / 1000));
        return true;
    }
    if (error.kind == ERROR_TIMEOUT) {
        error_set(&error, ERROR_TIMEOUT, "no answer within %d seconds", PROBE_MILLISECONDS / 1000);
    }
    Slice cause = excerpt_printable(request->arena, slice_of(error.message));
    json_object_set_new(entry, "error", slice_json(cause));
    return false;
}

static bool handle(HttpRequest *request, Error *error)
{
    json_t *backends = json_array();
    bool is_ready = true;
    for (size_t i = 0; i < request->config->backends.count; i++) {
        json_t *entry = json_object();
        is_ready &= probe(request, runtime_store(request->runtime, i), entry);
        json_array_append_new(backends, entry);
    }
    if (!is_ready) {
        response_status(request, 503);
        response_header(request, "Retry-After", SLICE("1"));
    }
    response_header(request, "Cache-Control", SLICE("no-store"));
    return response_json(request,
                         json_pack("{sb ss sb so}", "ready", is_ready, "version", DIACHRON_VERSION,
                                   "writable", request->config->write_token.length > 0, "backends",
                                   backends),
                         error);
}

const Route route_health = {
    .path = "/health",
    .methods = METHOD_GET,
    .handle = handle,
};
