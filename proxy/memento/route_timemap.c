/* GET /datasets/NAME/timemap: the mementos of a dataset, of one graph or of one subject. */
#include "proxy/http/date.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/memento/memento.h"
#include "proxy/service/lookup.h"

static bool handle(HttpRequest *request, Error *error)
{
    if (lookup_count_choices(request) && !request_parameter(request, "iri").data) {
        return FAIL(error, ERROR_INPUT,
                    "a dataset's TimeMap lists all of main; version, branch and time need iri=");
    }
    Arena *arena = request->arena;
    const Dataset *dataset = lookup_dataset(request, error);
    Original original;
    TRY(dataset && memento_find_original(request, dataset, &original, error));
    Versions list = memento_list(arena, &original);
    if (!list.count) {
        return FAIL(error, ERROR_NOT_FOUND,
                    "there are no mementos, since the versions have no dates");
    }

    Slice from = http_date_format(arena, list.items[0]->date);
    Slice until = http_date_format(arena, list.items[list.count - 1]->date);
    Buffer body = buffer_new(GIB);
    buffer_format(&body,
                  "<%.*s>; rel=\"original timegate\",\n"
                  "<%.*s>; rel=\"self\"; type=\"application/link-format\"; "
                  "from=\"%.*s\"; until=\"%.*s\"",
                  SLICE_ARGS(original.url), SLICE_ARGS(original.timemap), SLICE_ARGS(from),
                  SLICE_ARGS(until));
    for (size_t i = 0; i < list.count; i++) {
        buffer_append_text(&body, ",\n");
        memento_write_link(arena, &body, &original, list, i, "");
    }
    buffer_append_char(&body, '\n');
    return response_buffer(request, "application/link-format", &body, error);
}

const Route route_timemap = {
    .path = "/datasets/{name}/timemap",
    .methods = METHOD_GET,
    .read_parameters = VERSION_PARAMETERS " iri graph default format",
    .handle = handle,
};
