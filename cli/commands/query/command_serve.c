/* diachron serve: the proxy. */
#include "cli/command.h"
#include "cli/terminal/output.h"
#include "proxy/server.h"

static const Option options[] = {
    {.name = "listen",
     .value = "HOST:PORT",
     .help = "Where to listen, if not at 127.0.0.1:7979; port 0 takes any free one"},
    {.name = "write-token",
     .value = "TOKEN",
     .may_be_empty = true,
     .help = "Let in writes that bear this token; DIACHRON_TOKEN keeps it off the command line"},
    {0},
};

static bool run(Invocation *invocation, Error *error)
{
    Task *task = invocation_task(invocation);
    Runtime *runtime = invocation_runtime(invocation, error);
    TRY(runtime);
    Server *server = server_start(runtime, error);
    TRY(server);
    bool is_writable = server->config->write_token.length > 0;
    if (is_writable && !server->is_loopback) {
        output_warning("the write token travels unencrypted unless a reverse proxy with TLS stands "
                       "in front of this address");
    }
    /* The address is data, for a script that asked for port 0. It serves even if this fails. */
    output_format("Listening on http://%s/%s\n", server->address.data,
                  is_writable ? "" : " (read-only)");
    output_flush(error);
    server_run(server, task);
    return true;
}

const Command command_serve = {
    .name = "serve",
    .group = COMMANDS_QUERY,
    .summary = "Run the proxy: SPARQL endpoints, the console and the other routes",
    .usage = "",
    .description = "The console is at /, and the endpoint for DIACHRON QL and plain SPARQL at "
                   "/sparql. Without a write token the proxy is read-only.\n"
                   "SIGTERM or Ctrl-C stops it, after the requests under way have had ten seconds "
                   "to finish.",
    .examples = "diachron serve --local store\n"
                "diachron serve --backend http://localhost:3030/ds/query --listen 0.0.0.0:7979",
    .options = options,
    .may_create_store = true,
    .run = run,
};
