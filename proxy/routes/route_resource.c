/* /datasets/NAME/resource: one resource over time, by its IRI or by the name it is defined under.
 */
#include "present/timeline.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/lookup.h"

static bool handle(HttpRequest *request, Error *error)
{
    Slice iri = request_parameter(request, "iri");
    Slice name = request_parameter(request, "name");
    if (!iri.length == !name.length) {
        return FAIL(error, ERROR_INPUT, "give either iri= or the name= of a diachronic resource");
    }
    const Dataset *dataset = lookup_dataset(request, error);
    TRY(dataset);
    const Version *head = lookup_version(request, dataset, error);
    TRY(head);
    History history;
    TRY(lookup_history(request, dataset, &history, error));
    Timeline timeline;
    TRY(iri.length ? timeline_read(&history, iri, head, &timeline, error)
                   : timeline_read_defined(&history, name, head, &timeline, error));
    json_t *document = timeline_json(&history, &timeline, error);
    return document && response_json(request, document, error);
}

const Route route_resource = {
    .path = "/datasets/{name}/resource",
    .methods = METHOD_GET,
    .read_parameters = VERSION_PARAMETERS " iri name graph default format",
    .handle = handle,
};
