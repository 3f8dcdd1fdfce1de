/* diachron build: check a manifest, or load it into a store. */
#include "archive/build/build.h"
#include "archive/build/ledger.h"
#include "cli/command.h"
#include "cli/terminal/output.h"
#include "cli/terminal/progress.h"

#include <inttypes.h>

static const char *const OUTCOME_NAMES[] = {
    [OUTCOME_KEPT] = "kept",
    [OUTCOME_UPDATED] = "updated",
    [OUTCOME_LOADED] = "loaded",
    [OUTCOME_DROPPED] = "dropped",
};

static json_t *member_to_json(const BuildMember *member)
{
    return json_pack("{s:s, s:s, s:s}", "dataset", member->dataset->name.data, "version",
                     member->version->label.data, "graph", member->graph.data);
}

static void print_check_as_json(Arena *arena, const BuildMembers *members,
                                const Suggestion *closest)
{
    json_t *list = json_array();
    for (size_t i = 0; i < members->count; i++) {
        json_t *object = member_to_json(members->items[i]);
        json_object_set_new(object, "chain",
                            json_string(member_chain(arena, members->items[i]).data));
        json_array_append_new(list, object);
    }
    json_t *suggestion =
        closest->address.length
            ? json_pack("{s:s, s:I, s:I}", "into", closest->address.data, "matches",
                        (json_int_t)closest->matches, "triples", (json_int_t)closest->triples)
            : json_null();
    output_json(json_pack("{s:o, s:o}", "datasets", list, "closest", suggestion));
}

static void note_suggestion(const BuildMembers *members, const Suggestion *closest)
{
    if (closest->address.length) {
        output_note("The closest recorded build is in %s: it holds %zu of the %zu versions, and "
                    "about %" PRIu64 " triples would be sent.",
                    closest->address.data, closest->matches, members->count, closest->triples);
    }
}

static bool check(Invocation *invocation, const Build *build, const BuildMembers *members,
                  Error *error)
{
    Suggestion closest;
    TRY(build_check(invocation->arena, build, members, error) &&
        ledger_suggest(invocation->arena, build->runtime, build->task, build->catalog, members,
                       &closest, error));
    if (invocation_has(invocation, "json")) {
        print_check_as_json(invocation->arena, members, &closest);
        return true;
    }
    for (size_t i = 0; i < members->count; i++) {
        const BuildMember *member = members->items[i];
        output_format("%s/%s", member->dataset->name.data, member->version->label.data);
        if (member->needed_by) {
            output_format(" (needed by %s/%s)", member->needed_by->dataset->name.data,
                          member->needed_by->version->label.data);
        }
        output_format("\n");
    }
    note_suggestion(members, &closest);
    return true;
}

static void print_reports_as_json(const GraphReports *reports)
{
    json_t *list = json_array();
    for (size_t i = 0; i < reports->count; i++) {
        const GraphReport *report = &reports->items[i];
        json_t *object = report->member ? member_to_json(report->member) : json_object();
        json_object_set_new(object, "graph", json_string(report->graph.data));
        json_object_update_new(object, json_pack("{s:s, s:I, s:I}", "outcome",
                                                 OUTCOME_NAMES[report->outcome], "additions",
                                                 (json_int_t)report->additions, "deletions",
                                                 (json_int_t)report->deletions));
        json_array_append_new(list, object);
    }
    output_json(json_pack("{s:o}", "graphs", list));
}

static void print_report(const GraphReport *report)
{
    output_format("%-7s ", OUTCOME_NAMES[report->outcome]);
    if (report->member) {
        output_format("%s/%s in ", report->member->dataset->name.data,
                      report->member->version->label.data);
    }
    output_format("<%s>", report->graph.data);
    if (report->outcome == OUTCOME_LOADED) {
        output_format(": +%" PRIu64, report->additions);
    } else if (report->outcome == OUTCOME_UPDATED) {
        output_format(": +%" PRIu64 " -%" PRIu64 " from %s", report->additions, report->deletions,
                      report->earlier->label.data);
    }
    output_format("\n");
}

/* A backend's name brings that backend's credentials and addresses. */
static Store *open_target(Invocation *invocation, Runtime *runtime, Error *error)
{
    const Config *config = runtime_config(runtime);
    Slice into = invocation_value(invocation, "into");
    size_t place = 0;
    if (slice_find(into, SLICE(":")) == SLICE_NOT_FOUND) {
        return config_find_backend(config, into, &place, error)
                   ? store_retain(runtime_store(runtime, place))
                   : NULL;
    }
    BackendConfig *backend = ARENA_NEW(invocation->arena, BackendConfig);
    if (!backend_from_address(invocation->arena, SLICE("target"), into, backend, error)) {
        error_prefix(error, "--into");
        return NULL;
    }
    return store_open(config, backend, error);
}

/* The build stands even where the archive's store cannot be told of it. */
static void note_build(const Build *build, const BuildMembers *members)
{
    Slice address = store_address(build->target);
    Error error = {0};
    if (!ledger_note_build(build->runtime, build->task, slice_split(&address, '?'), members,
                           &error) &&
        error.kind != ERROR_FORBIDDEN) {
        output_warning("the archive has no record of this build: %s", error.message);
    }
}

static bool load(Invocation *invocation, Build *build, const BuildMembers *members, Error *error)
{
    TRY(build->target = open_target(invocation, build->runtime, error));
    GraphReports reports = {0};
    bool ok = build_run(invocation->arena, build, members, &reports, error);
    if (ok) {
        note_build(build, members);
    }
    store_close(build->target);
    if (ok && invocation_has(invocation, "json")) {
        print_reports_as_json(&reports);
    }
    for (size_t i = 0; !invocation_has(invocation, "json") && i < reports.count; i++) {
        print_report(&reports.items[i]);
    }
    return ok;
}

static bool run(Invocation *invocation, Error *error)
{
    bool is_check = invocation_has(invocation, "check");
    if (is_check == invocation_has(invocation, "into")) {
        return FAIL(error, ERROR_USAGE, "give either --check or --into URL");
    }
    Build build = {
        .runtime = invocation_runtime(invocation, error),
        .is_full = invocation_has(invocation, "full"),
        .may_overwrite = invocation_has(invocation, "overwrite"),
        .progress = progress_show,
    };
    TRY(build.runtime);
    build.task = invocation_task(invocation);
    BuildMembers members = {0};
    bool ok = manifest_resolve(invocation->arena, build.runtime, build.task,
                               invocation_argument(invocation, 0).data, &build.catalog, &members,
                               error) &&
              (is_check ? check(invocation, &build, &members, error)
                        : load(invocation, &build, &members, error));
    catalog_release(build.catalog);
    return ok;
}

const Command command_build = {
    .name = "build",
    .group = COMMANDS_BRANCH,
    .summary = "Load a consistent set of versions into a store",
    .usage = "MANIFEST --check\nMANIFEST --into URL",
    .description =
        "A manifest is a JSON file that lists versions, as {\"datasets\": {\"roads\": \"r1\"}, "
        "\"from\": \"other.json\"}. The build is those versions and all that they were made "
        "against (commit --depends), and may not need two versions of one dataset.\n"
        "Each dataset goes into a plain graph, named by the dataset's IRI, and its named graphs go "
        "under their own names. The store keeps a "
        "record of what it holds, so the next build sends only the differences, and drops the "
        "graphs that it no longer needs.",
    .examples = "diachron build city.json --check\n"
                "diachron build city.json --into http://localhost:3030/city/query",
    .minimum_arguments = 1,
    .maximum_arguments = 1,
    .options =
        (const Option[]){
            {.name = "check", .help = "List the versions and the closest recorded build"},
            {.name = "into",
             .value = "URL",
             .help = "The query endpoint of the store to load, or a backend's name"},
            {.name = "full", .help = "Load every graph afresh"},
            {.name = "overwrite", .help = "Replace graphs that no build made"},
            {.name = "json", .help = "Report as JSON"},
            {0},
        },
    .run = run,
};
