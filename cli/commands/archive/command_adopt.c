/* diachron adopt: graphs that the store already holds, as versions. */
#include "archive/commit/adopt.h"
#include "archive/model/names.h"
#include "base/map.h"
#include "cli/shared/write_options.h"

typedef struct {
    Slice graph;
    CommitOptions options;
} Adoption;

static bool check_one_each(const char *option, const Slices *values, size_t graphs, Error *error)
{
    return !values->count || values->count == graphs ||
           FAIL(error, ERROR_USAGE, "give --%s once for each of the %zu graphs, or not at all",
                option, graphs);
}

static bool list_adoptions(const Invocation *invocation, Adoption *adoptions, size_t count,
                           Error *error)
{
    Slices labels = invocation_values(invocation, "label");
    Slices dates = invocation_values(invocation, "date");
    Map seen = {0};
    TRY(check_one_each("label", &labels, count, error) &&
        check_one_each("date", &dates, count, error));
    for (size_t i = 0; i < count; i++) {
        CommitOptions *options = &adoptions[i].options;
        Slice graph = invocation->arguments.items[i + 1];
        if (slice_starts_with(graph, SLICE("<")) && slice_ends_with(graph, SLICE(">"))) {
            graph = slice_take(slice_drop(graph, 1), graph.length - 2);
        }
        adoptions[i].graph = graph;
        *options = invocation_commit_options(invocation);
        options->has_date = dates.count > 0;
        TRY(!dates.count || date_option_parse(dates.items[i], &options->date, error));
        if (labels.count) {
            options->label = labels.items[i];
            TRY(name_check("label", options->label, error));
            TRY(map_put(invocation->arena, &seen, options->label, options) ||
                FAIL(error, ERROR_USAGE, "the label \"%s\" is given twice", options->label.data));
        }
    }
    return true;
}

static bool adopt_all(const Invocation *invocation, Writer *writer, const Adoption *adoptions,
                      size_t count, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        TRY(adopt_check(writer, adoptions[i].graph, error) &&
            commit_check(writer, &adoptions[i].options, error));
    }
    for (size_t i = 0; i < count; i++) {
        CommitResult result;
        TRY(adopt_graph(writer, adoptions[i].graph, &adoptions[i].options, &result, error));
        commit_result_print(invocation, &result);
    }
    return true;
}

static bool run(Invocation *invocation, Error *error)
{
    size_t count = invocation->arguments.count - 1;
    Adoption *adoptions = ARENA_ARRAY(invocation->arena, Adoption, count);
    TRY(list_adoptions(invocation, adoptions, count, error));
    WriterOptions options = invocation_writer_options(invocation);
    options.has_layout = true;
    options.layout = LAYOUT_SNAPSHOT;
    Writer *writer = invocation_open_writer(invocation, options, error);
    bool ok = writer && adopt_all(invocation, writer, adoptions, count, error);
    writer_close(writer);
    return ok;
}

const Command command_adopt = {
    .name = "adopt",
    .group = COMMANDS_ARCHIVE,
    .summary = "Register graphs that the store already holds as versions",
    .usage = "DATASET GRAPH...",
    .description = "Each graph becomes the next version of a snapshot dataset, with a digest and a "
                   "change set. The graphs are neither copied nor altered, and `drop` leaves them. "
                   "They must not change afterwards; `verify` reports it if one does.",
    .examples = "diachron adopt roads http://example.org/roads/2023 --label 2023 --date 2023-12-31",
    .minimum_arguments = 2,
    .maximum_arguments = ANY_NUMBER,
    .options =
        (const Option[]){
            {.name = "label",
             .value = "LABEL",
             .is_repeatable = true,
             .help = "Name the version; once for each graph"},
            {.name = "date",
             .value = "DATE",
             .is_repeatable = true,
             .help = "Date the version; once for each graph"},
            OPTIONS_FOR_COMMITS,
            {0},
        },
    .run = run,
};
