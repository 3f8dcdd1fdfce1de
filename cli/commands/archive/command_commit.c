/* diachron commit: files, or a patch, as the next version. */
#include "cli/shared/write_options.h"

static bool run(Invocation *invocation, Error *error)
{
    size_t count = invocation->arguments.count - 1;
    FileSource *sources = ARENA_ARRAY(invocation->arena, FileSource, count);
    for (size_t i = 0; i < count; i++) {
        sources[i].path = invocation->arguments.items[i + 1].data;
    }
    FileOptions file_options = invocation_file_options(invocation);
    CommitOptions options;
    TRY(invocation_version_options(invocation, &options, error));
    options.skips_unchanged = invocation_has(invocation, "if-changed");
    Writer *writer = invocation_open_file_writer(invocation, error);
    TRY(writer);

    FileReport report = {0};
    CommitResult result;
    bool ok = (invocation_has(invocation, "patch") ? ingest_patch : ingest_files)(
        writer, sources, count, &file_options, &options, &report, &result, error);
    file_report_print(&report);
    if (ok) {
        commit_result_print(invocation, &result);
    }
    arena_free(&report.arena);
    writer_close(writer);
    return ok;
}

const Command command_commit = {
    .name = "commit",
    .group = COMMANDS_ARCHIVE,
    .summary = "Archive files as the next version of a dataset",
    .usage = "DATASET FILE...",
    .description = "The files together are the whole of the new version; - is standard input. The "
                   "first commit creates the dataset. Syntax, compression and encoding are found "
                   "from the content.\n"
                   "A first file with several graphs gives the dataset named graphs. In such a "
                   "dataset, --graph and --merge-graphs replace one graph and keep the others.\n"
                   "A commit that fails or is killed changes nothing.",
    .examples = "diachron commit zoo zoo.ttl --label 2.0 -m \"Whales are mammals\"\n"
                "diachron commit zoo --patch fix.rdfp --branch draft\n"
                "diachron commit stops stops.csv --key stop_id --depends roads/r1",
    .minimum_arguments = 2,
    .maximum_arguments = ANY_NUMBER,
    .options =
        (const Option[]){
            OPTIONS_FOR_LABELS,
            {.name = "patch", .help = "Apply the files, as RDF Patches, to the branch's head"},
            OPTION_FOR_EXPECT,
            {.name = "if-changed", .help = "Make no version if it would equal the branch's head"},
            OPTIONS_FOR_COMMITS,
            OPTIONS_FOR_FILES,
            {0},
        },
    .may_create_store = true,
    .run = run,
};
