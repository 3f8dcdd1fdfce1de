/* The two original resources behind /datasets/NAME/data: the dataset, and one subject in it. */
#include "base/printable.h"
#include "present/timeline.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "proxy/memento/memento.h"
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

/* `timeline` is left as it is if the request is for the whole dataset. */
static bool find_original(HttpRequest *request, const Dataset *dataset, Original *original,
                          Timeline *timeline, Error *error)
{
    Arena *arena = request->arena;
    *original = (Original){
        .dataset = dataset,
        .url = link_dataset(request, dataset, "/data"),
        .timemap = link_dataset(request, dataset, "/timemap"),
    };
    Slice iri = request_parameter(request, "iri");
    if (!iri.data) {
        original->states = dataset_main_line(arena, dataset);
        return true;
    }
    original->url = link_add_parameter(arena, original->url, "iri", iri);
    original->timemap = link_add_parameter(arena, original->timemap, "iri", iri);
    History history = {arena, request->runtime, request_task(request), request->catalog,
                       .dataset = dataset};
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

static bool send_description(HttpRequest *request, const Timeline *timeline, const Version *version,
                             Error *error)
{
    Triples state = {0};
    for (size_t i = 0; i < timeline->events.count; i++) {
        if (timeline->events.items[i].version->position <= version->position) {
            state = timeline->events.items[i].state;
        }
    }
    version_headers_name(request, version);
    if (state.count) {
        return response_triples(request, state, &request->config->prefixes, error);
    }
    /* Not a failure, which would drop the headers: that it was gone is a memento too. */
    response_status(request, NOT_FOUND);
    Slice reason = arena_format(request->arena, "version \"%.*s\" says nothing about <%.*s>",
                                SLICE_ARGS(version->label), SLICE_ARGS(timeline->iri));
    reason = printable_copy(request->arena, reason, PRINTABLE_LINE);
    return response_bytes(request, "text/plain; charset=utf-8",
                          arena_format(request->arena, "%s\n", reason.data));
}

bool memento_answer(HttpRequest *request, const Dataset *dataset, const Version **version,
                    Error *error)
{
    Original original;
    Timeline timeline = {0};
    TRY(find_original(request, dataset, &original, &timeline, error));
    TRY(memento_negotiate(request, &original, version, error));
    if (*version && timeline.events.count) {
        TRY(send_description(request, &timeline, *version, error));
        *version = NULL;
    }
    return true;
}
