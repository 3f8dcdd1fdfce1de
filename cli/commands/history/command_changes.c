/* diachron changes: a dataset's complex changes, and their definitions. */
#include "archive/changes/complex.h"
#include "cli/shared/definition_options.h"
#include "cli/shared/resource_output.h"
#include "cli/shared/write_options.h"
#include "cli/terminal/progress.h"
#include "present/json.h"
#include "present/labels.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

#include <inttypes.h>
#include <stdlib.h>

#define COMPLEX_CHANGES                                                                            \
    "{ { SELECT DISTINCT ?change { ?change co:consumes [] } } ?change a ?type "                    \
    "OPTIONAL { ?change evo:subject ?subject } OPTIONAL { ?change <" DQ "graph> ?graph } }"

typedef struct {
    const Version *version;
    const Term *change;
    const Term *type;
    const Term *subject;
    const Term *graph;
} ListedChange;

static bool check_typed_changes(const Dataset *dataset, Error *error)
{
    if (dataset->is_original) {
        return FAIL(error, ERROR_INPUT,
                    "\"%.*s\" was written by the original DIACHRON, whose changes stay as they are",
                    SLICE_ARGS(dataset->name));
    }
    return dataset->has_typed_changes ||
           FAIL(error, ERROR_INPUT, "\"%.*s\" keeps no typed changes, so it has no complex ones",
                SLICE_ARGS(dataset->name));
}

static bool redetect(const Invocation *invocation, Writer *writer, Error *error)
{
    const Dataset *dataset = writer_dataset(writer);
    Slice name = invocation_argument(invocation, 1);
    const Version *only = name.data ? argument_version(dataset, name, error) : NULL;
    TRY(only || !name.data);
    uint64_t count = 0;
    size_t sets = 0;
    for (size_t i = 0; i < dataset->change_sets.count; i++) {
        const ChangeSet *change_set = dataset->change_sets.items[i];
        progress_show("detecting changes", i, dataset->change_sets.count);
        if (!only || change_set->new_version == only) {
            TRY(complex_changes_redetect(writer, change_set, &count, error));
            sets++;
        }
    }
    TRY(complex_changes_publish(writer, error));
    output_format("%s: %" PRIu64 " complex change%s in %zu change set%s\n",
                  invocation->arguments.items[0].data, count, count == 1 ? "" : "s", sets,
                  sets == 1 ? "" : "s");
    return true;
}

static bool define(Invocation *invocation, Error *error)
{
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    TRY(writer);
    bool is_for_past = invocation_has(invocation, "redetect");
    bool ok = check_typed_changes(writer_dataset(writer), error) &&
              definition_option_store(invocation, writer, DEFINITIONS_OF_CHANGES, error) &&
              (!is_for_past || redetect(invocation, writer, error));
    writer_close(writer);
    if (ok && !is_for_past) {
        output_note("the definitions hold for later commits; --redetect applies them to the past");
    }
    return ok;
}

static int compare_listed(const void *left, const void *right)
{
    const ListedChange *a = left;
    const ListedChange *b = right;
    if (a->version != b->version) {
        return a->version->position < b->version->position ? -1 : 1;
    }
    int order = slice_compare(a->type->value, b->type->value);
    order = order ? order : slice_compare(a->subject->value, b->subject->value);
    order = order ? order : slice_compare(a->graph->value, b->graph->value);
    return order ? order : slice_compare(a->change->value, b->change->value);
}

static bool read_changes(const History *history, const Version *only, InlineData *table,
                         Error *error)
{
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?version ?change ?type ?subject ?graph { CHANGES $ ",
                  history->dataset->iri);
    if (only) {
        sparql_append(&query,
                      "BETWEEN VERSIONS $ ?version " COMPLEX_CHANGES " FILTER (?version = $) }",
                      (only->parent ? only->parent : only)->iri, only->iri);
    } else {
        buffer_append_text(&query, "BEFORE VERSION ?version " COMPLEX_CHANGES " }");
    }
    return history_query(history, &query, table, error);
}

static void print_json(const History *history, const ListedChange *listed, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(
            list,
            json_pack("{so so so so so*}", "version", slice_json(listed[i].version->label), "iri",
                      slice_json(listed[i].change->value), "type",
                      slice_json(listed[i].type->value), "subject", term_json(listed[i].subject),
                      "graph",
                      history->dataset->has_named_graphs ? term_json(listed[i].graph) : NULL));
    }
    output_json(list);
}

static void print_table(const History *history, const ListedChange *listed, size_t count)
{
    Labels labels = labels_new(history);
    Grid grid = {.arena = history->arena};
    grid_add_columns(&grid, "version change subject");
    grid_add_columns(&grid, history->dataset->has_named_graphs ? "graph" : "");
    for (size_t i = 0; i < count; i++) {
        grid_add_cell(&grid, listed[i].version->label);
        grid_add_cell(&grid, labels_term(&labels, listed[i].type));
        grid_add_cell(&grid, listed[i].subject->kind ? labels_term(&labels, listed[i].subject)
                                                     : (Slice){0});
        if (history->dataset->has_named_graphs) {
            grid_add_cell(&grid, labels_graph(&labels, listed[i].graph));
        }
    }
    grid_print(&grid);
}

static bool list(Invocation *invocation, const History *history, Error *error)
{
    if (invocation_has(invocation, "definitions")) {
        definition_option_print(history->dataset, DEFINITIONS_OF_CHANGES);
        return true;
    }
    Slice name = invocation_argument(invocation, 1);
    const Version *only = name.data ? argument_version(history->dataset, name, error) : NULL;
    History narrowed;
    TRY(option_narrow(invocation, "graph", history, &narrowed, error));
    InlineData table;
    TRY((only || !name.data) &&
        (history->dataset->is_original || check_typed_changes(history->dataset, error)) &&
        read_changes(history, only, &table, error));
    ListedChange *listed = ARENA_ARRAY(history->arena, ListedChange, table.row_count + 1);
    size_t count = 0;
    for (size_t i = 0; i < table.row_count; i++) {
        const Term *row = &table.cells.items[i * table.variables.count];
        if (!narrowed.graph || term_equal(narrowed.graph, &row[4])) {
            listed[count++] = (ListedChange){dataset_lookup_version(history->dataset, row[0].value),
                                             row + 1, row + 2, row + 3, row + 4};
        }
    }
    qsort(listed, count, sizeof *listed, compare_listed);
    if (invocation_has(invocation, "json")) {
        print_json(history, listed, count);
    } else {
        print_table(history, listed, count);
    }
    return true;
}

static bool run(Invocation *invocation, Error *error)
{
    if (invocation_has(invocation, "builtin")) {
        output_write(BUILTIN_DEFINITIONS);
        return true;
    }
    if (!invocation->arguments.count) {
        return FAIL(error, ERROR_USAGE, "name a dataset, or give --builtin");
    }
    bool is_write = invocation_has(invocation, "define") || invocation_has(invocation, "redetect");
    if (is_write && invocation_has(invocation, "graph")) {
        return FAIL(error, ERROR_USAGE,
                    "--define and --redetect hold for all graphs; leave out --graph");
    }
    return is_write ? define(invocation, error) : invocation_with_history(invocation, list, error);
}

const Command command_changes = {
    .name = "changes",
    .group = COMMANDS_HISTORY,
    .summary = "List a dataset's complex changes, or define new kinds",
    .usage = "DATASET [VERSION]\n"
             "DATASET [--define FILE] [--redetect]\n"
             "--builtin",
    .description = "Each commit groups its added and removed triples into complex changes, such "
                   "as a class that moved, which CHANGE blocks can query.\n"
                   "--define replaces the dataset's own definitions; an empty file leaves only "
                   "the built-in ones.",
    .examples = "diachron changes zoo v4\n"
                "diachron changes zoo --define transfers.dql --redetect",
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "define",
             .value = "FILE",
             .help = "Detect the changes that this file defines"},
            {.name = "redetect", .help = "Detect again in the versions already archived"},
            {.name = "definitions", .help = "Print the dataset's own definitions"},
            {.name = "builtin", .help = "Print the built-in definitions"},
            OPTION_FOR_GRAPH,
            OPTION_FOR_JSON,
            {0},
        },
    .run = run,
};
