/* /datasets: every dataset of every store. */
#include "present/listing.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/lookup.h"

static bool handle(HttpRequest *request, Error *error)
{
    const Catalog *catalog = lookup_catalog(request, error);
    TRY(catalog);
    json_t *entries = json_array();
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        json_array_append_new(entries, listing_dataset(request->arena, request->config, dataset,
                                                       link_dataset(request, dataset, "")));
    }
    return response_json(request, json_pack("{so}", "datasets", entries), error);
}

const Route route_datasets = {
    .path = "/datasets",
    .methods = METHOD_GET,
    .read_parameters = "format",
    .handle = handle,
};
