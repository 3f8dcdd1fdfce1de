/* /datasets/NAME/sparql: an ordinary endpoint whose dataset is one version. */
#include "archive/edit/update.h"
#include "proxy/http/route.h"
#include "proxy/service/answer.h"
#include "proxy/service/write.h"

static bool commit_update(Write *write, const void *context, Error *error)
{
    const ProtocolRequest *protocol = context;
    const HttpRequest *request = write->request;
    UpdateRequest update = {
        .text = protocol->text,
        .base = request_parameter(request, "base"),
        .using_graphs = protocol->default_graphs,
        .using_named_graphs = protocol->named_graphs,
    };
    task_set_time_limit(write->task, request->config->limits.query_time);
    return update_commit_request(write->writer, write->task, &update, &write->options,
                                 &write->result, error);
}

static bool handle(HttpRequest *request, Error *error)
{
    ProtocolRequest protocol;
    TRY(protocol_read(request, &protocol, error));
    if (protocol.operation == PROTOCOL_UPDATE) {
        return write_respond(request, false, commit_update, &protocol, error);
    }
    return answer_read(request, &protocol, error);
}

const Route route_dataset_sparql = {
    .path = "/datasets/{name}/sparql",
    .methods = METHOD_GET | METHOD_POST,
    .read_parameters = QUERY_PARAMETERS " " VERSION_PARAMETERS,
    .write_parameters = UPDATE_PARAMETERS " base format",
    .write_targets = TARGET_COMMIT_OPTIONS | TARGET_WRITER_OPTIONS,
    .handle = handle,
};
