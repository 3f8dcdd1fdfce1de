/* diachron drop: removing a dataset with its whole history. */
#include "archive/maintenance/maintenance.h"
#include "cli/shared/write_options.h"
#include "cli/terminal/output.h"

static void warn_of_dependents(const Catalog *catalog, const Dataset *dropped)
{
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        bool depends = false;
        for (size_t j = 0; dataset != dropped && j < dataset->versions.count; j++) {
            const Slices *dependencies = &dataset->versions.items[j]->dependencies;
            for (size_t k = 0; k < dependencies->count; k++) {
                depends |= dataset_version_with_iri(dropped, dependencies->items[k]) != NULL;
            }
        }
        if (depends) {
            output_warning("versions of \"%.*s\" depend on \"%.*s\"", SLICE_ARGS(dataset->name),
                           SLICE_ARGS(dropped->name));
        }
    }
}

static bool confirm(Invocation *invocation, const Dataset *dataset, Error *error)
{
    size_t count = dataset->versions.count;
    Slice question = arena_format(invocation->arena,
                                  "Drop \"%.*s\" and its %zu version%s for good? Type its name: ",
                                  SLICE_ARGS(dataset->name), count, count == 1 ? "" : "s");
    Slice answer;
    if (!output_ask(invocation->arena, question.data, &answer)) {
        return FAIL(error, ERROR_USAGE,
                    "dropping \"%.*s\" cannot be undone, and there is no terminal to ask on; add "
                    "--yes",
                    SLICE_ARGS(dataset->name));
    }
    return slice_equal(answer, dataset->name) ||
           FAIL(error, ERROR_INPUT, "that is not its name; nothing was dropped");
}

/* Asks before the lease is taken, so that nobody waits for the answer. An unknown dataset may be
 * one whose graphs an earlier run left to be removed. */
static bool prepare(Invocation *invocation, Error *unknown, Error *error)
{
    Runtime *runtime = invocation_runtime(invocation, error);
    TRY(runtime);
    Task *task = task_new(NULL);
    const Catalog *catalog = NULL;
    const Dataset *dataset =
        runtime_find_dataset(runtime, task, invocation->arguments.items[0], &catalog, unknown);
    task_free(task);
    bool ok = unknown->kind == ERROR_NOT_FOUND;
    *error = *unknown;
    if (dataset) {
        *unknown = (Error){0};
        warn_of_dependents(catalog, dataset);
        ok = invocation_has(invocation, "yes") || confirm(invocation, dataset, error);
    }
    catalog_release(catalog);
    return ok;
}

static bool run(Invocation *invocation, Error *error)
{
    Error unknown = {0};
    TRY(prepare(invocation, &unknown, error));
    WriterOptions options = {.may_create = unknown.kind != ERROR_NONE,
                             .backend = invocation_value(invocation, "on")};
    Writer *writer = invocation_open_writer(invocation, options, error);
    TRY(writer);
    bool ok;
    if (unknown.kind == ERROR_NONE) {
        if ((ok = maintenance_drop(writer, error))) {
            output_note("%s is dropped", invocation->arguments.items[0].data);
        }
    } else if (!(ok = maintenance_found_retired(writer))) {
        *error = unknown;
    }
    return invocation_collect_garbage(invocation, writer, ok, error);
}

const Command command_drop = {
    .name = "drop",
    .group = COMMANDS_MAINTAIN,
    .summary = "Remove a dataset with all its versions",
    .usage = "DATASET",
    .description =
        "Asks first. Only what diachron wrote is removed: adopted graphs stay. The dataset "
        "is gone at once, and its graphs once no running query can need them. If that is "
        "interrupted, run drop again.",
    .minimum_arguments = 1,
    .maximum_arguments = 1,
    .options =
        (const Option[]){
            {.name = "yes", .letter = 'y', .help = "Do not ask"},
            {.name = "on",
             .value = "BACKEND",
             .help = "Finish an interrupted drop on this backend"},
            OPTIONS_FOR_GARBAGE_COLLECTION,
            {0},
        },
    .run = run,
};
