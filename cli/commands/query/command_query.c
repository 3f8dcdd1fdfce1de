/* diachron query: run a query with no server. */
#include "cli/shared/query_options.h"
#include "cli/terminal/output.h"
#include "cli/terminal/result_table.h"
#include "rdf/results/writer.h"

static const Option options[] = {
    OPTIONS_FOR_QUERIES,
    {.name = "format",
     .value = "FORMAT",
     .help = "How to print the answer",
     .choices = "table|json|xml|csv|tsv|turtle|ntriples|rdfxml"},
    {.name = "json", .help = "The same as --format json"},
    {0},
};

/* FORMAT_NONE stands for the table. */
static Format choose_format(const Invocation *invocation, Shape shape)
{
    Slice name =
        invocation_has(invocation, "json") ? SLICE("json") : invocation_value(invocation, "format");
    if (name.data) {
        return format_from_name(name);
    }
    if (shape == SHAPE_GRAPH) {
        return FORMAT_TURTLE;
    }
    return output_is_terminal() || shape == SHAPE_BOOLEAN ? FORMAT_NONE : FORMAT_TSV;
}

typedef struct {
    ResultWriter *writer;
    Rows *rows;
} Answer;

static Step fill(void *source, Buffer *out, size_t size, Error *error)
{
    Answer *answer = source;
    return result_writer_fill(answer->writer, answer->rows, out, size, error);
}

static bool print_formatted(Rows *rows, Format format, const Prefixes *prefixes, Error *error)
{
    Answer answer = {result_writer_new(format, rows->shape, &rows->variables, prefixes, error),
                     rows};
    bool is_done = answer.writer && output_stream(fill, &answer, error);
    result_writer_free(answer.writer);
    return is_done;
}

static bool print_answer(Invocation *invocation, PreparedQuery *query, Error *error)
{
    const Plan *plan = query_plan(query);
    Format format = choose_format(invocation, plan->shape);
    if (format && !format_holds(format, plan->shape)) {
        return FAIL(error, ERROR_USAGE, "%s holds only the answers of CONSTRUCT and DESCRIBE",
                    format_names(format)->title);
    }
    Rows *rows = query_open(query, error);
    TRY(rows);
    const Prefixes *configured = &runtime_config(invocation->runtime)->prefixes;
    bool is_done = format ? print_formatted(rows, format, &plan->prefixes, error)
                          : result_table_print(rows, &plan->prefixes, configured, error);
    rows_close(rows);
    return is_done;
}

static bool run(Invocation *invocation, Error *error)
{
    if (invocation_has(invocation, "json") && invocation_has(invocation, "format")) {
        return FAIL(error, ERROR_USAGE, "give either --json or --format");
    }
    PreparedQuery *query = invocation_prepare_query(invocation, false, error);
    bool is_done = query && print_answer(invocation, query, error);
    query_free(query);
    return is_done;
}

const Command command_query = {
    .name = "query",
    .group = COMMANDS_QUERY,
    .summary = "Run a query in DIACHRON QL or plain SPARQL",
    .usage = "TEXT\n-f FILE",
    .description =
        "Solutions are printed as a table on a terminal and as TSV elsewhere, a graph as "
        "Turtle, and the answer of ASK as true or false.",
    .examples = "diachron query 'SELECT ?d ?v { DATASET ?d AT VERSION ?v {} }'\n"
                "diachron query --dataset zoo --version v2 'SELECT * { ?s ?p ?o } LIMIT 10'\n"
                "diachron query -f report.rq --format csv > report.csv",
    .maximum_arguments = 1,
    .options = options,
    .run = run,
};
