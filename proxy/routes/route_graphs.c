/* /datasets/NAME/graphs: the graphs of one version. It asks the store for nothing but the catalog.
 */
#include "catalog/graph_state.h"
#include "present/json.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/lookup.h"
#include "proxy/service/version_headers.h"

static json_t *describe(const GraphState *state)
{
    /* Archives of the original DIACHRON count nothing, and have no digests. */
    bool is_counted = state->triples || state->digest.length;
    return json_pack("{so so so}", "graph", term_json(&state->graph), "triples",
                     is_counted ? json_integer((json_int_t)state->triples) : json_null(), "changed",
                     slice_json(state->label));
}

static bool handle(HttpRequest *request, Error *error)
{
    const Dataset *dataset = lookup_dataset(request, error);
    TRY(dataset);
    const Version *version = lookup_version(request, dataset, error);
    TRY(version);
    version_headers_name(request, version);
    GraphStates states = version_graphs(request->arena, version);
    json_t *graphs = json_array();
    for (size_t i = 0; i < states.count; i++) {
        json_array_append_new(graphs, describe(states.items[i]));
    }
    return response_json(
        request, json_pack("{so so}", "version", slice_json(version->label), "graphs", graphs),
        error);
}

const Route route_graphs = {
    .path = "/datasets/{name}/graphs",
    .methods = METHOD_GET,
    .read_parameters = VERSION_PARAMETERS " format",
    .handle = handle,
};
