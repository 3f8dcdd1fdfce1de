/* diachron export: a version, exactly as it was committed. */
#include "archive/exact.h"
#include "cli/command.h"
#include "cli/output.h"
#include "rdf/document.h"

#define BLOCK_SIZE (64 * KIB)

static bool print_document(Rows *triples, Format format, const Prefixes *prefixes, Error *error)
{
    Document *document = document_open(triples, format, prefixes, error);
    TRY(document);
    Buffer block = buffer_new(2 * GIB);
    Step step;
    do {
        step = document_fill(document, &block, BLOCK_SIZE, error);
        if (step != STEP_ERROR && !output_drain(&block, error)) {
            step = STEP_ERROR;
        }
    } while (step == STEP_ROW);
    buffer_free(&block);
    document_free(document);
    return step == STEP_END;
}

static bool run(Invocation *invocation, Error *error)
{
    Slice name = invocation_value(invocation, "format");
    Format format = name.data ? format_from_name(name) : FORMAT_NTRIPLES;
    Runtime *runtime = invocation_runtime(invocation, error);
    TRY(runtime);
    Task *task = task_new(NULL); /* Nothing needs cleaning up, so a signal may end it at once. */
    const Catalog *catalog = NULL;
    const Dataset *dataset;
    const Version *version =
        runtime_find_version(runtime, task, invocation_argument(invocation, 0),
                             invocation_argument(invocation, 1), &catalog, &dataset, error);
    Rows *triples = version ? exact_triples(runtime, task, dataset, version, error) : NULL;
    bool ok = triples && print_document(triples, format, &runtime_config(runtime)->prefixes, error);
    rows_close(triples);
    catalog_release(catalog);
    task_free(task);
    return ok;
}

const Command command_export = {
    .name = "export",
    .group = COMMANDS_ARCHIVE,
    .summary = "Print a version exactly as it was committed",
    .usage = "DATASET [VERSION]",
    .description = "VERSION is a label, a tag or a branch, and the latest if it is left out. The "
                   "triples are checked against the version's digest before the first is printed. "
                   "A table that was committed with --key comes back with --format csv or tsv.",
    .examples = "diachron export zoo v2 --format turtle",
    .minimum_arguments = 1,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "format",
             .value = "FORMAT",
             .choices = "ntriples|turtle|rdfxml|csv|tsv",
             .help = "Write this syntax; the default is ntriples"},
            {0},
        },
    .run = run,
};
