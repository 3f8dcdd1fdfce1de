#include "proxy/service/lookup.h"

#include "archive/read/graph_choice.h"
#include "base/memory.h"
#include "catalog/dictionary.h"
#include "proxy/http/date.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "rdf/blank/namer.h"
#include "rdf/text.h"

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
    return dataset_find_version(dataset, name.length ? name : SLICE(MAIN_BRANCH), error);
}

static Slice dataset_name(const HttpRequest *request)
{
    return request->captures.count ? request->captures.items[0]
                                   : request_parameter(request, "dataset");
}

/* A version that is still unknown after a fresh look is left for the route to report. */
const Dataset *lookup_dataset_with(HttpRequest *request, const Slices *version_names, Error *error)
{
    Task *task = request_task(request);
    const Catalog *catalog = NULL;
    const Dataset *dataset;
    bool is_missing;
    do {
        dataset =
            runtime_find_dataset(request->runtime, task, dataset_name(request), &catalog, error);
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
    static const char *const parameters[] = {"version", "branch", "from", "to"};
    Slices names = {0};
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        Slice name = request_parameter(request, parameters[i]);
        if (name.length) {
            LIST_PUSH(request->arena, &names, name);
        }
    }
    return lookup_dataset_with(request, &names, error);
}

size_t lookup_count_choices(const HttpRequest *request)
{
    static const char *const parameters[] = {"version", "branch", "time"};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        count += request_parameter(request, parameters[i]).length > 0;
    }
    return count;
}

static const Version *head_of_branch(const Dataset *dataset, Slice name, Error *error)
{
    const Version *version = dataset_find_version(dataset, name, error);
    bool is_main = version_name_is_latest(name) && version == dataset_latest(dataset);
    if (version && !is_main && !dataset_has_branch(dataset, name)) {
        error_set(error, ERROR_NOT_FOUND,
                  "\"%.*s\" is not a branch; ask for it with version=", SLICE_ARGS(name));
        return NULL;
    }
    return version;
}

static const Version *version_at_time(Arena *arena, const Dataset *dataset, Slice text,
                                      Error *error)
{
    Instant first;
    Instant last;
    if (!instant_parse(text, &first, &last)) {
        error_set(error, ERROR_INPUT,
                  "the parameter time must be such as 2024-02-10 or 2024-02-10T09:30:00Z");
        return NULL;
    }
    const Version *version = dataset_version_at(dataset, last);
    if (!version) {
        error_set(error, ERROR_NOT_FOUND, "\"%.*s\" has no version dated at or before %s",
                  SLICE_ARGS(dataset->name), instant_format(arena, last).data);
    }
    return version;
}

static const Version *negotiate_version(HttpRequest *request, const Dataset *dataset, Error *error)
{
    response_vary(request, "Accept-Datetime");
    Slice date = request_header(request, "Accept-Datetime");
    if (!date.data) {
        return lookup_named_version(dataset, SLICE(""), error);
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
    return line.count ? line.items[0] : lookup_named_version(dataset, SLICE(""), error);
}

const Version *lookup_version(HttpRequest *request, const Dataset *dataset, Error *error)
{
    if (lookup_count_choices(request) > 1) {
        error_set(error, ERROR_INPUT, "give only one of the parameters version, branch and time");
        return NULL;
    }
    Slice name = request_parameter(request, "version");
    Slice branch = request_parameter(request, "branch");
    Slice time = request_parameter(request, "time");
    return name.length     ? lookup_named_version(dataset, name, error)
           : branch.length ? head_of_branch(dataset, branch, error)
           : time.length   ? version_at_time(request->arena, dataset, time, error)
                           : negotiate_version(request, dataset, error);
}

bool lookup_graph_name(const HttpRequest *request, const Term **graph, Error *error)
{
    Slices names = request_parameters(request, "graph");
    if (request_parameter(request, "default").data) {
        LIST_PUSH(request->arena, &names, SLICE("default"));
    }
    *graph = NULL;
    if (!names.count) {
        return true;
    }
    Slice name = names.items[0];
    for (size_t i = 1; i < names.count; i++) {
        TRY(slice_equal(names.items[i], name) ||
            FAIL(error, ERROR_INPUT, "give one graph= or default, not several"));
    }
    if (text_valid_length(name) != name.length ||
        slice_find(name, SLICE("\0")) != SLICE_NOT_FOUND) {
        return FAIL(error, ERROR_INPUT, "the parameter graph is not text in UTF-8");
    }
    Term *term = ARENA_NEW(request->arena, Term);
    *graph = term;
    /* A fragment shows a blank node as an IRI. */
    *term = term_blank(blank_name_in(name));
    return term->value.length || graph_name_parse(request->arena, name, term, error);
}

bool lookup_graph(const HttpRequest *request, const Dataset *dataset, const Term **graph,
                  Error *error)
{
    if (dataset->has_named_graphs) {
        return lookup_graph_name(request, graph, error);
    }
    *graph = NULL;
    Slice name = request_parameter(request, "graph");
    return !name.data || slice_equal(name, SLICE("default")) ||
           FAIL(error, ERROR_INPUT,
                "\"%.*s\" is a single graph: leave out graph=, or put \"default\" in its place; "
                "`diachron convert --named-graphs` lets it have more",
                SLICE_ARGS(dataset->name));
}

bool lookup_history(HttpRequest *request, const Dataset *dataset, History *history, Error *error)
{
    *history = (History){
        .arena = request->arena,
        .runtime = request->runtime,
        .task = request_task(request),
        .catalog = request->catalog,
        .dataset = dataset,
    };
    const Term *graph;
    TRY(lookup_graph(request, dataset, &graph, error));
    return !graph || history_narrow(history, link_graph_value(request->arena, graph), error);
}

bool lookup_default_graph(HttpRequest *request, const Dataset **dataset, const Version **version,
                          Error *error)
{
    *dataset = NULL;
    *version = NULL;
    if (!dataset_name(request).length) {
        return !lookup_count_choices(request) ||
               FAIL(error, ERROR_INPUT, "the parameters version, branch and time need dataset=");
    }
    return (*dataset = lookup_dataset(request, error)) &&
           (*version = lookup_version(request, *dataset, error));
}

QueryOptions lookup_query_options(HttpRequest *request, const Dataset *dataset,
                                  const Version *version)
{
    /* By name, so that another dataset that the query names is looked for in a fresh catalog. */
    return (QueryOptions){
        .dataset_name = dataset ? dataset->iri : SLICE(""),
        .version_name = version ? version->iri : SLICE(""),
        .task = request_task(request),
    };
}
