/* /datasets/NAME/sparql: an ordinary endpoint whose default graph is one version. */
#include "archive/editing/update.h"
#include "proxy/answer.h"
#include "proxy/description.h"
#include "proxy/route.h"
#include "proxy/version_headers.h"
#include "proxy/write.h"

static bool commit_update(Write *write, const void *context, Error *error)
{
    const ProtocolRequest *asked = context;
    const HttpRequest *request = write->request;
    if (asked->default_graphs.count || asked->named_graphs.count) {
        return FAIL(error, ERROR_INPUT,
                    "an update here reads only its dataset, so it takes no using-graph-uri or "
                    "using-named-graph-uri");
    }
    task_set_time_limit(write->task, request->config->limits.query_time);
    return update_commit(write->writer, write->task, asked->text,
                         request_parameter(request, "base"), &write->options, &write->result,
                         error);
}

static bool handle(HttpRequest *request, Error *error)
{
    ProtocolRequest asked;
    TRY(protocol_read(request, &asked, error));
    if (asked.asking == ASKS_UPDATE) {
        return write_respond(request, false, commit_update, &asked, error);
    }
    const Dataset *dataset = lookup_dataset(request, error);
    TRY(dataset);
    const Version *version = lookup_version(request, dataset, error);
    TRY(version);
    version_headers_name(request, version);
    if (request_header(request, "Accept-Datetime").data) {
        version_headers_date(request, version);
    }
    if (asked.asking == ASKS_DESCRIPTION) {
        return description_respond(request, dataset, version, error);
    }
    /* By name, so that another dataset that the query names is looked for in a fresh catalog. */
    QueryOptions options = lookup_query_options(request, NULL, NULL);
    options.dataset_name = dataset->iri;
    options.version_name = version->iri;
    return answer_query(request, &asked, options, error);
}

const Route route_dataset_sparql = {
    .path = "/datasets/{name}/sparql",
    .methods = METHOD_GET | METHOD_POST,
    .handle = handle,
};
