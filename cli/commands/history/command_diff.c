/* diachron diff: the difference between two versions. */
#include "cli/shared/resource_output.h"
#include "present/diff.h"

static Step fill(void *report, Buffer *out, size_t size, Error *error)
{
    return report_fill(report, out, size, error);
}

static bool compare(Invocation *invocation, const History *history, Error *error)
{
    bool has_both = invocation->arguments.count == 3;
    const Dataset *dataset = history->dataset;
    const Version *to =
        argument_version(dataset, invocation_argument(invocation, 1 + has_both), error);
    TRY(to);
    const Version *from = to->parent;
    TRY(!has_both || (from = argument_version(dataset, invocation_argument(invocation, 1), error)));

    ReportFormat format = invocation_has(invocation, "json")
                              ? REPORT_JSON
                              : (ReportFormat)invocation_choice(invocation, "format", REPORT_PATCH);
    History narrowed;
    TRY(option_narrow(invocation, "graph", history, &narrowed, error));
    Report *report = report_compare(&narrowed, from, to, format, error);
    bool ok = report && output_stream(fill, report, error);
    invocation->exit_status =
        ok && invocation_has(invocation, "exit-code") && !report_is_empty(report);
    report_free(report);
    return ok;
}

static bool run(Invocation *invocation, Error *error)
{
    if (invocation_has(invocation, "json") && invocation_has(invocation, "format")) {
        return FAIL(error, ERROR_USAGE, "give either --json or --format");
    }
    if (invocation_has(invocation, "exit-code")) {
        invocation->failure_status = 2; /* As in diff(1): 1 now means that they differ. */
    }
    return invocation_with_history(invocation, compare, error);
}

const Command command_diff = {
    .name = "diff",
    .group = COMMANDS_HISTORY,
    .summary = "Show the difference between two versions",
    .usage = "DATASET FROM TO\n"
             "DATASET [VERSION]",
    .description = "One version, by default the latest, is compared with its first parent.\n"
                   "patch is RDF Patch, which `commit --patch` applies. summary and markdown are "
                   "release notes, grouped by resource and kind of change. sparql is an update "
                   "that turns a plain copy of FROM into TO.",
    .examples = "diachron diff zoo v1 v2\n"
                "diachron diff zoo v3 v4 --format markdown > NEWS.md",
    .minimum_arguments = 1,
    .maximum_arguments = 3,
    .options =
        (const Option[]){
            {.name = "format",
             .value = "FORMAT",
             .choices = REPORT_FORMAT_NAMES,
             .help = "Write it this way, by default as a patch"},
            OPTION_FOR_GRAPH,
            {.name = "json", .help = "The same as --format json"},
            {.name = "exit-code", .help = "Exit with 1 if the versions differ, and 2 on failure"},
            {0},
        },
    .run = run,
};
