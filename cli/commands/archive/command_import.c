/* diachron import: a version for each file. */
#include "archive/commit/import.h"
#include "cli/shared/history_options.h"
#include "cli/shared/write_options.h"
#include "cli/terminal/output.h"

static bool list_files(const Invocation *invocation, ImportFiles *files, Error *error)
{
    Slice table = invocation_value(invocation, "versions");
    Slices paths = {.items = invocation->arguments.items + 1,
                    .count = invocation->arguments.count - 1};
    if ((table.data != NULL) == (paths.count > 0)) {
        return FAIL(error, ERROR_USAGE, "import takes either files or --versions TABLE");
    }
    bool keeps_order = invocation_has(invocation, "in-order");
    return table.data ? import_list_table(invocation->arena, table.data,
                                          invocation_value(invocation, "encoding"), files, error)
                      : import_list_paths(invocation->arena, &paths, keeps_order, files, error);
}

static void show_order(Invocation *invocation, const ImportFiles *files)
{
    if (files->count < 2 || files->items[0].is_listed || invocation_has(invocation, "in-order")) {
        return;
    }
    enum {
        LINE_WIDTH = 100
    };
    Slice line = SLICE("in the order of their names:");
    for (size_t i = 0; i < files->count; i++) {
        Slice label = files->items[i].label;
        if (i && line.length + label.length + 2 > LINE_WIDTH) {
            output_note("%s", line.data);
            line = SLICE(" ");
        }
        line = arena_format(invocation->arena, "%s %s%s", line.data, label.data,
                            i + 1 < files->count ? "," : "");
    }
    output_note("%s", line.data);
}

typedef struct {
    Invocation *invocation;
    bool has_warned_of_dates;
} Reporter;

static void show_date(Reporter *reporter, const ImportFile *file)
{
    if (file->date_source != DATED_NOW) {
        Slice date = date_format_briefly(reporter->invocation->arena, file->date);
        output_note("%s is dated %.*s, from its %s", file->label.data, SLICE_ARGS(date),
                    file->date_source == DATED_BY_NAME ? "name" : "ontology header");
    } else if (reporter->has_warned_of_dates) {
        output_note("%s is dated now", file->label.data);
    } else {
        output_warning("%s is dated now, as neither its name nor an ontology header gives a date. "
                       "Queries by time will not find such a version in the past; to give dates, "
                       "list the files in a --versions table",
                       file->label.data);
        reporter->has_warned_of_dates = true;
    }
}

static void report_file(void *context, const ImportFile *file, const FileReport *report,
                        const CommitResult *result)
{
    Reporter *reporter = context;
    Error ignored = {0}; /* A failed write is remembered, and fails the command at its end. */
    file_report_print(report);
    commit_result_print(reporter->invocation, result);
    output_flush(&ignored);
    if (result->is_new && !file->is_listed) {
        show_date(reporter, file);
    }
}

static bool run(Invocation *invocation, Error *error)
{
    ImportFiles files = {0};
    FileOptions file_options = invocation_file_options(invocation);
    CommitOptions options = invocation_commit_options(invocation);
    Reporter reporter = {.invocation = invocation};
    TRY(list_files(invocation, &files, error));
    Writer *writer = invocation_open_file_writer(invocation, error);
    TRY(writer);
    show_order(invocation, &files);
    bool ok = import_run(writer, &files, &file_options, &options, report_file, &reporter, error);
    writer_close(writer);
    return ok;
}

const Command command_import = {
    .name = "import",
    .group = COMMANDS_ARCHIVE,
    .summary = "Archive a history, one version for each file",
    .usage = "DATASET FILE...\nDATASET --versions TABLE",
    .description = "Files are labelled with their names and taken in natural order, so 1.9 comes "
                   "before 1.10 and 2.0-rc1 before 2.0. Names that leave the order in doubt are "
                   "refused. Each version takes the date in its file's name or ontology header, or "
                   "else is dated now.\n"
                   "A table, TSV or CSV, gives the order and the dates itself: it has the columns "
                   "label, date and file, and may add author and message.\n"
                   "Run again, import skips what is already archived.",
    .examples = "diachron import zoo releases/*.ttl\n"
                "diachron import zoo --versions examples/zoo/versions.tsv",
    .minimum_arguments = 1,
    .maximum_arguments = ANY_NUMBER,
    .options =
        (const Option[]){
            {.name = "versions", .value = "TABLE", .help = "Take the files from this table"},
            {.name = "in-order", .help = "Take the files in the order given, not by name"},
            OPTIONS_FOR_COMMITS,
            OPTIONS_FOR_FILES,
            {0},
        },
    .may_create_store = true,
    .run = run,
};
