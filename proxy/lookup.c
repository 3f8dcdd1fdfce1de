#include "proxy/lookup.h"

#include "base/memory.h"
#include "proxy/http_date.h"
#include "proxy/response.h"

static void release_catalog(void *catalog)
{
    catalog_release(catalog);
}

const Catalog *lookup_catalog(HttpRequest *request, Error *error)
{
    const Catalog *catalog =
        runtime_complete_catalog(request->runtime, request_task(request), error);
    request_defer(request, release_catalog, (void *)catalog);
    return catalog;
}

const Version *lookup_named_version(const Dataset *dataset, Slice name, Error *error)
{
    bool is_latest = !name.length || (slice_equal_ignoring_case(name, SLICE("LATEST")) &&
                                      !dataset_lookup_version(dataset, name));
    const Version *latest = is_latest ? dataset_latest(dataset) : NULL;
    return latest ? latest : dataset_find_version(dataset, name, error);
}

/* A version that is still unknown after a fresh look is left for the route to report. */
const Dataset *lookup_dataset_with(HttpRequest *request, const Slices *version_names, Error *error)
{
    Task *task = request_task(request);
    const Catalog *catalog = NULL;
    const Dataset *dataset;
    bool is_missing;
    do {
        dataset = runtime_find_dataset(request->runtime, task, request->captures.items[0], &catalog,
                                       error);
        is_missing = false;
        for (size_t i = 0; dataset && !is_missing && i < version_names->count; i++) {
            is_missing = !lookup_named_version(dataset, version_names->items[i], error);
        }
    } while (is_missing && runtime_retry(request->runtime, task, &catalog, error));
    request_defer(request, release_catalog, (void *)catalog);
    request->catalog = catalog;
    return is_missing && error->kind != ERROR_NOT_FOUND ? NULL : dataset;
}

const Dataset *lookup_dataset(HttpRequest *request, Error *error)
{
    static const char *const parameters[] = {"version", "from", "to"};
    Slices names = {0};
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        Slice name = request_parameter(request, parameters[i]);
        if (name.length) {
            LIST_PUSH(request->arena, &names, name);
        }
    }
    return lookup_dataset_with(request, &names, error);
}

const Version *lookup_version(HttpRequest *request, const Dataset *dataset, Error *error)
{
    Slice name = request_parameter(request, "version");
    if (name.length) {
        return lookup_named_version(dataset, name, error);
    }
    response_vary(request, "Accept-Datetime");
    Slice date = request_header(request, "Accept-Datetime");
    if (!date.data) {
        return lookup_named_version(dataset, name, error);
    }
    Instant time;
    if (!http_date_parse(date, &time)) {
        error_set(error, ERROR_INPUT,
                  "Accept-Datetime must be a date such as \"Sat, 10 Feb 2024 09:30:00 GMT\"");
        return NULL;
    }
    const Version *version = dataset_version_at(dataset, time);
    if (version) {
        return version;
    }
    Versions line = dataset_main_line(request->arena, dataset);
    return line.count ? line.items[0] : lookup_named_version(dataset, name, error);
}

QueryOptions lookup_query_options(HttpRequest *request, const Dataset *dataset,
                                  const Version *version)
{
    return (QueryOptions){
        .catalog = dataset ? request->catalog : NULL,
        .dataset = dataset,
        .version = version,
        .task = request_task(request),
    };
}
