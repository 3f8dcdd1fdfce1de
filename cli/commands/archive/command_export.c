/* diachron export: a version, exactly as it was committed. */
#include "archive/read/graph_choice.h"
#include "cli/shared/history_options.h"
#include "rdf/files/document.h"

static Step fill(void *document, Buffer *out, size_t size, Error *error)
{
    return document_fill(document, out, size, error);
}

static bool print_version(Invocation *invocation, const History *history, Error *error)
{
    Slice name = invocation_value(invocation, "format");
    /* Without named graphs, N-Quads is N-Triples. */
    Format format = name.data ? format_from_name(name) : FORMAT_NQUADS;
    GraphChoice choice;
    TRY(graph_choice_parse(invocation->arena, invocation_value(invocation, "graph"),
                           invocation_has(invocation, "merge-graphs"), &choice, error));
    const Version *version =
        argument_version(history->dataset, invocation_argument(invocation, 1), error);
    TRY(version && graph_choice_check_format(&choice, version, format, error));
    Rows *triples = graph_choice_read(history->runtime, history->task, history->dataset, version,
                                      &choice, error);
    TRY(triples);
    Document *document =
        document_open(triples, format, &runtime_config(history->runtime)->prefixes, error);
    bool ok = document && output_stream(fill, document, error);
    document_free(document);
    rows_close(triples);
    return ok;
}

static bool run(Invocation *invocation, Error *error)
{
    return invocation_with_history(invocation, print_version, error);
}

const Command command_export = {
    .name = "export",
    .group = COMMANDS_ARCHIVE,
    .summary = "Print a version exactly as it was committed",
    .usage = "DATASET [VERSION]",
    .description = "VERSION is a label, a tag or a branch, and the latest if it is left out. The "
                   "triples are checked against the version's digest before the first is printed. "
                   "A table that was committed with --key comes back with --format csv or tsv.\n"
                   "Only N-Quads and TriG hold named graphs; for another format, give --graph or "
                   "--merge-graphs.",
    .examples = "diachron export zoo v2 --format turtle\n"
                "diachron export site --graph https://example.org/news --format turtle",
    .minimum_arguments = 1,
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "format",
             .value = "FORMAT",
             .choices = "ntriples|turtle|rdfxml|nquads|trig|csv|tsv",
             .help = "Write this syntax, by default N-Triples, or N-Quads for named graphs"},
            {.name = "graph", .value = "IRI", .help = "Print only this graph, or \"default\""},
            {.name = "merge-graphs", .help = "Print all graphs as one, each triple once"},
            {0},
        },
    .run = run,
};
