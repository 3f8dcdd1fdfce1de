/* diachron update: a SPARQL update as the next version. */
#include "archive/edit/update.h"
#include "cli/shared/edit_options.h"
#include "cli/shared/source.h"

static bool run(Invocation *invocation, Error *error)
{
    CommitOptions options;
    TRY(invocation_edit_options(invocation, "branch", &options, error) &&
        source_read(invocation, 1, "update", error));
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    CommitResult result;
    UpdateRequest request = {invocation->source, .base = invocation_value(invocation, "base")};
    bool ok = writer && update_commit_request(writer, writer_task(writer), &request, &options,
                                              &result, error);
    if (ok) {
        edit_print_result(invocation, &result, "nothing to change");
    }
    writer_close(writer);
    return ok;
}

const Command command_update = {
    .name = "update",
    .group = COMMANDS_BRANCH,
    .summary = "Commit a SPARQL update as the next version",
    .usage = "DATASET TEXT\n"
             "DATASET -f FILE",
    .description =
        "The update edits the head of the branch. All the operations together make "
        "one version, or none if one fails or if they change nothing. It may name graphs "
        "if the dataset has named graphs, and DATASET blocks in WHERE can read any version.",
    .examples = "diachron update zoo 'DELETE WHERE { ?s rdfs:comment ?o }' -m 'Drop comments'",
    .minimum_arguments = 1,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "file",
             .letter = 'f',
             .value = "FILE",
             .help = "Read the update from this file; - is standard input"},
            OPTION_FOR_BRANCH,
            {.name = "base", .value = "IRI", .help = "The base of relative IRIs"},
            OPTIONS_FOR_EDITS,
            {0},
        },
    .run = run,
};
