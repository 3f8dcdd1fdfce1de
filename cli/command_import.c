/* diachron import: a version for each file. */
#include "archive/import.h"
#include "cli/archiving.h"
#include "cli/output.h"

static bool list_files(const Invocation *invocation, ImportFiles *files, Error *error)
{
    Slice table = invocation_value(invocation, "versions");
    Slices paths = {.items = invocation->arguments.items + 1,
                    .count = invocation->arguments.count - 1};
    if ((table.data != NULL) == (paths.count > 0)) {
        return FAIL(error, ERROR_USAGE, "import takes either files or --versions TABLE");
    }
    return table.data ? import_list_table(invocation->arena, table.data, files, error)
                      : import_list_paths(invocation->arena, &paths, files, error);
}

static void report_file(void *invocation, const FileReport *report, const CommitResult *result)
{
    Error ignored = {0}; /* A failed write is remembered, and fails the command at its end. */
    archiving_print_warnings(report);
    archiving_print_result(invocation, result);
    output_flush(&ignored);
}

static bool run(Invocation *invocation, Error *error)
{
    ImportFiles files = {0};
    FileOptions reading = archiving_file_options(invocation);
    CommitOptions options = archiving_commit_options(invocation);
    TRY(list_files(invocation, &files, error));
    Writer *writer = archiving_open_for_files(invocation, error);
    bool ok =
        writer && import_run(writer, &files, &reading, &options, report_file, invocation, error);
    writer_close(writer);
    return ok;
}

const Command command_import = {
    .name = "import",
    .group = COMMANDS_ARCHIVE,
    .summary = "Archive a history, one version for each file",
    .usage = "DATASET FILE...\nDATASET --versions TABLE",
    .description = "Files are labelled with their names and taken in natural order, so 1.9 comes "
                   "before 1.10 and 2.0-rc1 before 2.0. A table gives the order itself: it has a "
                   "header row, tabs between its columns label, date and file, and may add author "
                   "and message.\n"
                   "Run again, import skips what is already archived.",
    .examples = "diachron import zoo releases/*.ttl\n"
                "diachron import zoo --versions examples/zoo/versions.tsv",
    .minimum_arguments = 1,
    .maximum_arguments = ANY_NUMBER,
    .options =
        (const Option[]){
            {.name = "versions", .value = "TABLE", .help = "Take the files from this table"},
            OPTIONS_FOR_COMMITS,
            OPTIONS_FOR_FILES,
            {0},
        },
    .may_create_store = true,
    .run = run,
};
