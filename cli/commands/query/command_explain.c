/* diachron explain: how a query would be run. */
#include "cli/shared/query_options.h"
#include "cli/terminal/output.h"
#include "executor/explain.h"

static const Option options[] = {
    OPTIONS_FOR_QUERIES,
    {.name = "analyze", .help = "Run the query, and show the rows and time of each node"},
    {.name = "json", .help = "Print the plan as JSON"},
    {0},
};

static bool print_plan(const Invocation *invocation, const PreparedQuery *query, Error *error)
{
    Buffer plan = buffer_new(GIB);
    if (invocation_has(invocation, "json")) {
        explain_write_json(&plan, query);
    } else {
        explain_write_text(&plan, query);
    }
    bool is_done = output_drain(&plan, error);
    buffer_free(&plan);
    return is_done;
}

static bool run(Invocation *invocation, Error *error)
{
    bool is_analyzed = invocation_has(invocation, "analyze");
    PreparedQuery *query = invocation_prepare_query(invocation, is_analyzed, error);
    bool is_done = query && (!is_analyzed || explain_analyze(query, error)) &&
                   print_plan(invocation, query, error);
    query_free(query);
    return is_done;
}

const Command command_explain = {
    .name = "explain",
    .group = COMMANDS_QUERY,
    .summary = "Show the plan of a query, and the SPARQL that it sends",
    .usage = "TEXT\n-f FILE",
    .description = "The plan is printed as comments, so a plan of one request is a query that its "
                   "store runs as printed.",
    .examples = "diachron explain 'SELECT * FROM DATASET <zoo> AT VERSION \"v1\" { ?s ?p ?o }'\n"
                "diachron explain --analyze -f report.rq",
    .maximum_arguments = 1,
    .options = options,
    .run = run,
};
