/* /datasets/NAME/diff: what changed between two versions; by default, in the latest. */
#include "base/memory.h"
#include "present/diff.h"
#include "proxy/http/negotiate.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/lookup.h"

static const Offer offers[] = {
    [REPORT_PATCH] = {"patch", "application/rdf-patch"},
    [REPORT_SUMMARY] = {"summary", "text/plain"},
    [REPORT_MARKDOWN] = {"markdown", "text/markdown"},
    [REPORT_SPARQL] = {"sparql", "application/sparql-update"},
    [REPORT_JSON] = {"json", "application/json"},
};

static Step produce_report(void *report, Buffer *out, Error *error)
{
    return report_fill(report, out, PIECE_SIZE, error);
}

static void free_report(void *report)
{
    report_free(report);
}

static bool handle(HttpRequest *request, Error *error)
{
    size_t format;
    TRY(negotiate(request, offers, COUNT_OF(offers), &format, error));
    const Dataset *dataset = lookup_dataset(request, error);
    TRY(dataset);
    const Version *to = lookup_named_version(dataset, request_parameter(request, "to"), error);
    TRY(to);
    const Version *from = to->parent;
    Slice from_name = request_parameter(request, "from");
    if (from_name.length) {
        TRY(from = lookup_named_version(dataset, from_name, error));
    }
    History history;
    TRY(lookup_history(request, dataset, &history, error));
    Report *report = report_compare(&history, from, to, (ReportFormat)format, error);
    TRY(report);
    request_defer(request, free_report, report);
    const char *type = offers[format].media_type;
    if (slice_starts_with(slice_of(type), SLICE("text/"))) {
        type = arena_format(request->arena, "%s; charset=utf-8", type).data;
    }
    return response_stream(request, type, produce_report, report, error);
}

const Route route_diff = {
    .path = "/datasets/{name}/diff",
    .methods = METHOD_GET,
    .read_parameters = "from to graph default format",
    .handle = handle,
};
