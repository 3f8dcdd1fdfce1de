#include "cli/shared/query_options.h"

#include "cli/shared/source.h"

static bool read_options(const Invocation *invocation, QueryOptions *options, Error *error)
{
    options->dataset_name = invocation_value(invocation, "dataset");
    options->version_name = invocation_value(invocation, "version");
    options->default_graphs = invocation_values(invocation, "default-graph");
    options->named_graphs = invocation_values(invocation, "named-graph");
    options->base = invocation_value(invocation, "base");
    Slice time = invocation_value(invocation, "time");
    options->has_time = time.data != NULL;
    if ((options->version_name.data || time.data) && !options->dataset_name.length) {
        return FAIL(error, ERROR_USAGE, "--version and --time need --dataset");
    }
    if (options->version_name.data && time.data) {
        return FAIL(error, ERROR_USAGE, "give either --version or --time");
    }
    Instant first;
    return !time.data || instant_parse(time, &first, &options->time) ||
           FAIL(error, ERROR_USAGE, "--time takes a date such as 2024-02-10, not \"%s\"",
                time.data);
}

PreparedQuery *invocation_prepare_query(Invocation *invocation, bool is_analyzed, Error *error)
{
    QueryOptions options = {.is_analyzed = is_analyzed};
    if (!read_options(invocation, &options, error) || !source_read(invocation, 0, "query", error)) {
        return NULL;
    }
    return query_prepare(invocation->runtime, invocation->source, &options, error);
}
