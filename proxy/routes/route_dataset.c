/* /datasets/NAME: one dataset with its versions, branches and tags. */
#include "present/listing.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/lookup.h"

static json_t *list_names(const NamedVersions *names)
{
    json_t *labels = json_object();
    for (size_t i = 0; i < names->count; i++) {
        const NamedVersion *named = &names->items[i];
        json_object_setn_new(labels, named->name.data, named->name.length,
                             slice_json(named->version->label));
    }
    return labels;
}

static json_t *list_versions(Arena *arena, const Dataset *dataset)
{
    json_t *versions = json_array();
    for (size_t i = 0; i < dataset->versions.count; i++) {
        json_array_append_new(versions, listing_version(arena, dataset->versions.items[i]));
    }
    return versions;
}

static bool handle(HttpRequest *request, Error *error)
{
    const Dataset *dataset = lookup_dataset(request, error);
    TRY(dataset);
    json_t *entry = listing_dataset(request->arena, request->config, dataset,
                                    link_dataset(request, dataset, ""));
    json_object_del(entry, "versions"); /* The list replaces the count, and comes last. */
    json_t *history =
        json_pack("{so so so}", "branches", list_names(&dataset->branches), "tags",
                  list_names(&dataset->tags), "versions", list_versions(request->arena, dataset));
    if (json_object_update_new(entry, history) != 0) {
        json_decref(entry);
        entry = NULL;
    }
    return response_json(request, entry, error);
}

const Route route_dataset = {
    .path = "/datasets/{name}",
    .methods = METHOD_GET,
    .read_parameters = "format",
    .handle = handle,
};
