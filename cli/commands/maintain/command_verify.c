/* diachron verify: whether the store still holds what was archived. */
#include "archive/maintenance/verify.h"
#include "cli/shared/history_options.h"
#include "cli/terminal/progress.h"
#include "present/listing.h"

typedef struct {
    Invocation *invocation;
    Runtime *runtime;
    Task *task;
    json_t *results; /* NULL without --json. */
    size_t damaged;
} Verification;

static void report_version(const Verification *verification, const Dataset *dataset,
                           const Version *version, const Slices *faults)
{
    if (verification->results) {
        json_array_append_new(verification->results, listing_faults(dataset, version, faults));
        return;
    }
    for (size_t i = 0; i < faults->count; i++) {
        output_format("%.*s/%.*s: %.*s\n", SLICE_ARGS(dataset->name), SLICE_ARGS(version->label),
                      SLICE_ARGS(faults->items[i]));
    }
}

static bool verify_versions(Verification *verification, const Dataset *dataset,
                            const Versions *versions, Error *error)
{
    size_t damaged_before = verification->damaged;
    bool has_digests = true;
    for (size_t i = 0; i < versions->count; i++) {
        Slices faults = {0};
        progress_show("verifying", i, versions->count);
        TRY(verify_version(verification->runtime, verification->task, dataset, versions->items[i],
                           versions != &dataset->versions, verification->invocation->arena, &faults,
                           error));
        report_version(verification, dataset, versions->items[i], &faults);
        verification->damaged += faults.count > 0;
        has_digests &= versions->items[i]->digest.length > 0;
    }
    if (!verification->results && verification->damaged == damaged_before) {
        output_format("%.*s: %zu version%s %s\n", SLICE_ARGS(dataset->name), versions->count,
                      versions->count == 1 ? "" : "s",
                      has_digests ? "intact" : "readable; there are no digests to check against");
    }
    return true;
}

static bool verify_all(Verification *verification, const Catalog **catalog, Error *error)
{
    TRY(*catalog = runtime_complete_catalog(verification->runtime, verification->task, error));
    if (!(*catalog)->datasets.count) {
        output_note("the archive has no datasets");
    }
    for (size_t i = 0; i < (*catalog)->datasets.count; i++) {
        const Dataset *dataset = (*catalog)->datasets.items[i];
        TRY(verify_versions(verification, dataset, &dataset->versions, error));
    }
    return true;
}

static bool verify_named(Verification *verification, const Catalog **catalog, Error *error)
{
    Slice version_name = invocation_argument(verification->invocation, 1);
    const Dataset *dataset =
        runtime_find_dataset(verification->runtime, verification->task,
                             invocation_argument(verification->invocation, 0), catalog, error);
    const Version *version = dataset ? argument_version(dataset, version_name, error) : NULL;
    TRY(version);
    Versions one = {&version, 1, 1};
    return verify_versions(verification, dataset, version_name.data ? &one : &dataset->versions,
                           error);
}

static bool run(Invocation *invocation, Error *error)
{
    Runtime *runtime = invocation_runtime(invocation, error);
    TRY(runtime);
    Verification verification = {invocation, runtime, invocation_task(invocation),
                                 invocation_has(invocation, "json") ? json_array() : NULL, 0};
    const Catalog *catalog = NULL;
    bool ok =
        (invocation->arguments.count ? verify_named : verify_all)(&verification, &catalog, error);
    catalog_release(catalog);
    if (ok && verification.results) {
        output_json(json_incref(verification.results));
    }
    json_decref(verification.results);
    return ok && (!verification.damaged ||
                  FAIL(error, ERROR_STORE,
                       "%zu version%s damaged; if each still matches its digest, `diachron convert "
                       "DATASET --rewrite` writes its graphs again",
                       verification.damaged, verification.damaged == 1 ? " is" : "s are"));
}

const Command command_verify = {
    .name = "verify",
    .group = COMMANDS_MAINTAIN,
    .summary = "Check every version against its digest",
    .usage = "[DATASET [VERSION]]",
    .description =
        "Reads each version back and compares it with its digest. It then checks all that "
        "queries read of it: its parts or records, its materialized graph, its change set and its "
        "entry in the dictionary. It writes nothing, prints each fault, and fails if there is "
        "one.\n"
        "With named graphs, each state of a graph is read once, and a fault is reported for the "
        "version that made the state. A VERSION is checked with all its graphs.",
    .maximum_arguments = 2,
    .options = (const Option[]){{.name = "json", .help = "Print the findings as JSON"}, {0}},
    .run = run,
};
