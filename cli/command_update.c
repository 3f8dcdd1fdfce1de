/* diachron update: a SPARQL update as the next version. */
#include "archive/editing/update.h"
#include "cli/editing.h"
#include "cli/question.h"

#include <inttypes.h>

static bool read_text(Invocation *invocation, Error *error)
{
    Slice argument = invocation_argument(invocation, 1);
    if (invocation_has(invocation, "file") == (argument.data != NULL)) {
        return FAIL(error, ERROR_USAGE, "give either the update's text or -f FILE");
    }
    TRY(invocation_runtime(invocation, error));
    uint64_t limit = runtime_config(invocation->runtime)->limits.query_size;
    Slice path = argument.data && slice_equal(argument, SLICE("-"))
                     ? argument
                     : invocation_value(invocation, "file");
    invocation->source = argument;
    TRY(!path.data ||
        question_read_file(invocation->arena, path.data, limit, &invocation->source, error));
    return invocation->source.length <= limit ||
           FAIL(error, ERROR_LIMIT,
                "the update is larger than %" PRIu64 " bytes (limits.query_size)", limit);
}

static bool run(Invocation *invocation, Error *error)
{
    CommitOptions options;
    TRY(editing_options(invocation, "branch", &options, error) && read_text(invocation, error));
    Writer *writer = archiving_open(invocation, (WriterOptions){0}, error);
    CommitResult result;
    bool ok =
        writer && update_commit(writer, writer_task(writer), invocation->source,
                                invocation_value(invocation, "base"), &options, &result, error);
    if (ok) {
        editing_print_result(invocation, &result, "nothing to change");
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
    .description = "The default graph is the head of the branch. All the operations together make "
                   "one version, or none if one fails or if they change nothing. No other graph "
                   "may be named, but DATASET blocks in WHERE can read any version.",
    .examples = "diachron update zoo 'DELETE WHERE { ?s rdfs:comment ?o }' -m 'Drop comments'",
    .minimum_arguments = 1,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "file",
             .letter = 'f',
             .value = "FILE",
             .help = "Read the update from this file; - is standard input"},
            {.name = "branch", .value = "NAME", .help = "Commit to this branch instead of main"},
            {.name = "base", .value = "IRI", .help = "The base of relative IRIs"},
            OPTIONS_FOR_EDITS,
            {0},
        },
    .run = run,
};
