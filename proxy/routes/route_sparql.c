/* /sparql: DIACHRON QL over the whole archive, and plain SPARQL for the default store. */
#include "archive/edit/passed_update.h"
#include "proxy/http/authorization.h"
#include "proxy/http/response.h"
#include "proxy/http/route.h"
#include "proxy/service/answer.h"

static bool pass_update(HttpRequest *request, const ProtocolRequest *protocol, Error *error)
{
    if (!request->config->pass_updates) {
        return FAIL(error, ERROR_FORBIDDEN,
                    "send an update to /datasets/NAME/sparql, where it makes a new version; it "
                    "goes from here straight to the store only if the setting pass_updates is on");
    }
    TRY(authorize_write(request, error) && parameters_check_write(request, error));
    StoreQuery update = {
        .text = protocol->text,
        .default_graphs = protocol->default_graphs,
        .named_graphs = protocol->named_graphs,
        .is_users_text = true,
    };
    /* Both checks read the client's text, so that an error points into that. */
    Slice checked = update.text;
    Slice confined;
    Task *task = request_task(request);
    TRY(authorize_update(request, &checked, error) &&
        passed_update_confine(request->arena, request->runtime, task, &update, &confined, error));
    update.text = confined.data ? confined : checked;
    task_set_time_limit(task, 0);
    /* Nothing is left of DROP NAMED in a store that has only the archive. */
    TRY(!update.text.length ||
        store_pass_update(runtime_store(request->runtime, 0), task, &update, error));
    response_status(request, 204);
    return true;
}

static bool handle(HttpRequest *request, Error *error)
{
    ProtocolRequest protocol;
    TRY(protocol_read(request, &protocol, error));
    return protocol.operation == PROTOCOL_UPDATE ? pass_update(request, &protocol, error)
                                                 : answer_read(request, &protocol, error);
}

const Route route_sparql = {
    .path = "/sparql",
    .methods = METHOD_GET | METHOD_POST,
    .read_parameters = QUERY_PARAMETERS " dataset " VERSION_PARAMETERS,
    .write_parameters = UPDATE_PARAMETERS " format",
    .handle = handle,
};
