/* The original resources behind /datasets/NAME/data: the dataset, one graph, and one subject. */
#include "base/printable.h"
#include "catalog/graph_state.h"
#include "present/timeline.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "proxy/memento/memento.h"
#include "proxy/service/download.h"
#include "proxy/service/lookup.h"
#include "proxy/service/version_headers.h"

#define NOT_FOUND 404

/* LATEST, unless the request names a version that is not on the way to it. */
static const Version *find_head(HttpRequest *request, const Dataset *dataset, Error *error)
{
    const Version *named = lookup_count_choices(request)
                               ? lookup_version(request, dataset, error)
                               : lookup_named_version(dataset, SLICE(""), error);
    const Version *latest = dataset_latest(dataset);
    for (const Version *version = latest; version; version = version->parent) {
        if (version == named) {
            return latest;
        }
    }
    return named;
}

/* The versions on `main` that made, changed or removed a graph. A default graph is there from the
 * first version on, if only as an empty one. */
static Versions find_graph_changes(Arena *arena, const Dataset *dataset, const Term *graph)
{
    Versions line = dataset_main_line(arena, dataset);
    Versions changes = {0};
    for (size_t i = 0; i < line.count; i++) {
        const Version *version = line.items[i];
        if (version_graph(version, graph) != version_graph(version->parent, graph) ||
            (i == 0 && graph->kind == TERM_NONE)) {
            LIST_PUSH(arena, &changes, version);
        }
    }
    return changes;
}

/* `timeline` is left as it is unless the request is for one subject. */
static bool find_original(HttpRequest *request, const Dataset *dataset, Original *original,
                          Timeline *timeline, Error *error)
{
    Arena *arena = request->arena;
    History history;
    TRY(lookup_history(request, dataset, &history, error));
    const Term *graph = history.graph;
    *original = (Original){
        .dataset = dataset,
        .graph = graph,
        .url = link_add_graph(arena, link_dataset(request, dataset, "/data"), graph),
        .timemap = link_add_graph(arena, link_dataset(request, dataset, "/timemap"), graph),
    };
    Slice iri = request_parameter(request, "iri");
    if (!iri.data) {
        original->states =
            graph ? find_graph_changes(arena, dataset, graph) : dataset_main_line(arena, dataset);
        return true;
    }
    original->url = link_add_parameter(arena, original->url, "iri", iri);
    original->timemap = link_add_parameter(arena, original->timemap, "iri", iri);
    const Version *head = find_head(request, dataset, error);
    TRY(head && timeline_read(&history, iri, head, timeline, error));
    for (size_t i = 0; i < timeline->events.count; i++) {
        LIST_PUSH(arena, &original->states, timeline->events.items[i].version);
    }
    return true;
}

bool memento_find_original(HttpRequest *request, const Dataset *dataset, Original *original,
                           Error *error)
{
    Timeline timeline = {0};
    return find_original(request, dataset, original, &timeline, error);
}

/* Not a failure, which would drop the headers: that it was gone is a memento too. */
static bool send_absence(HttpRequest *request, Slice reason)
{
    response_status(request, NOT_FOUND);
    reason = printable_copy(request->arena, reason, PRINTABLE_LINE);
    return response_bytes(request, "text/plain; charset=utf-8",
                          arena_format(request->arena, "%s\n", reason.data));
}

static bool send_description(HttpRequest *request, const Original *original,
                             const Timeline *timeline, const Version *version, Error *error)
{
    Triples state = {0};
    for (size_t i = 0; i < timeline->events.count; i++) {
        if (timeline->events.items[i].version->position <= version->position) {
            state = timeline->events.items[i].state;
        }
    }
    version_headers_name(request, version);
    if (!state.count) {
        return send_absence(
            request, arena_format(request->arena, "version \"%.*s\" says nothing about <%.*s>",
                                  SLICE_ARGS(version->label), SLICE_ARGS(timeline->iri)));
    }
    if (original->dataset->has_named_graphs) {
        return download_quads(request, original->graph, &state, error);
    }
    return response_triples(request, state, &request->config->prefixes, error);
}

bool memento_answer(HttpRequest *request, const Dataset *dataset, const Version **version,
                    Error *error)
{
    Original original;
    Timeline timeline = {0};
    TRY(find_original(request, dataset, &original, &timeline, error));
    TRY(memento_negotiate(request, &original, version, error));
    if (*version && timeline.events.count) {
        TRY(send_description(request, &original, &timeline, *version, error));
        *version = NULL;
    }
    const Term *graph = original.graph;
    if (*version && graph && graph->kind != TERM_NONE && !version_graph(*version, graph)) {
        Slice label = (*version)->label;
        version_headers_name(request, *version);
        *version = NULL;
        return send_absence(request,
                            arena_format(request->arena, "version \"%.*s\" has no graph %.*s",
                                         SLICE_ARGS(label),
                                         SLICE_ARGS(link_graph_value(request->arena, graph))));
    }
    return true;
}
