/* diachron log: the datasets, or the versions of one. */
#include "catalog/graph_state.h"
#include "cli/shared/resource_output.h"
#include "cli/terminal/log_graph.h"
#include "present/listing.h"

#include <inttypes.h>

/* Only what we archived ourselves was counted. */
static void add_count(Grid *grid, const Version *version, const char *sign, uint64_t count)
{
    grid_add_cell(grid, version && version->digest.length
                            ? arena_format(grid->arena, "%s%" PRIu64, sign, count)
                            : (Slice){0});
}

static void print_datasets(Arena *arena, const Catalog *catalog)
{
    Grid grid = {.arena = arena};
    bool has_graphs = false;
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        has_graphs |= catalog->datasets.items[i]->has_named_graphs;
    }
    grid_add_columns(&grid, "dataset #versions latest date #triples");
    grid_add_columns(&grid, has_graphs ? "#graphs layout backend" : "layout backend");
    for (size_t i = 0; i < catalog->datasets.count; i++) {
        const Dataset *dataset = catalog->datasets.items[i];
        const Version *latest = dataset_latest(dataset);
        grid_add_cell(&grid, dataset->name);
        grid_add_number(&grid, dataset->versions.count);
        grid_add_cell(&grid, latest ? latest->label : (Slice){0});
        grid_add_cell(&grid, latest ? version_brief_date(arena, latest) : (Slice){0});
        add_count(&grid, latest, "", latest ? latest->triples : 0);
        if (has_graphs) {
            add_count(&grid, dataset->has_named_graphs ? latest : NULL, "",
                      latest ? latest->graph_count : 0);
        }
        grid_add_cell(&grid, slice_of(layout_name(dataset->layout)));
        grid_add_cell(&grid, catalog->backends.items[dataset->backend].name);
    }
    grid_print(&grid);
}

static bool list_datasets(Invocation *invocation, Error *error)
{
    if (invocation_has(invocation, "graph") || invocation_has(invocation, "limit")) {
        return FAIL(error, ERROR_USAGE, "--graph and --limit need a dataset");
    }
    if (invocation_has(invocation, "in-graph")) {
        return FAIL(error, ERROR_USAGE, "--in-graph needs a dataset");
    }
    Runtime *runtime = invocation_runtime(invocation, error);
    TRY(runtime);
    const Catalog *catalog = runtime_complete_catalog(runtime, invocation_task(invocation), error);
    TRY(catalog);
    if (invocation_has(invocation, "json")) {
        json_t *list = json_array();
        for (size_t i = 0; i < catalog->datasets.count; i++) {
            json_array_append_new(list, listing_dataset(invocation->arena, runtime_config(runtime),
                                                        catalog->datasets.items[i], (Slice){0}));
        }
        output_json(list);
    } else if (catalog->datasets.count) {
        print_datasets(invocation->arena, catalog);
    } else {
        output_note("the archive is empty; `diachron commit DATASET FILE` starts a dataset");
    }
    catalog_release(catalog);
    return true;
}

static Slices find_names(Arena *arena, const NamedVersions *names, const Version *version)
{
    Slices found = {0};
    for (size_t i = 0; i < names->count; i++) {
        if (names->items[i].version && names->items[i].version->position == version->position) {
            LIST_PUSH(arena, &found, names->items[i].name);
        }
    }
    return found;
}

static void print_versions_json(Arena *arena, const Dataset *dataset, const Versions *versions)
{
    json_t *list = json_array();
    for (size_t i = 0; i < versions->count; i++) {
        json_t *object = listing_version(arena, versions->items[i]);
        Slices branches = find_names(arena, &dataset->branches, versions->items[i]);
        Slices tags = find_names(arena, &dataset->tags, versions->items[i]);
        json_object_set_new(object, "branches", slices_json(&branches));
        json_object_set_new(object, "tags", slices_json(&tags));
        json_array_append_new(list, object);
    }
    output_json(list);
}

/* As `v7 (main, tag stable)`. */
static Slice name_version(Arena *arena, const Dataset *dataset, const Version *version)
{
    Slices names[] = {find_names(arena, &dataset->branches, version),
                      find_names(arena, &dataset->tags, version)};
    /* Bounded by the version's names. */
    Buffer text = buffer_unbounded();
    buffer_append(&text, version->label.length ? version->label : version->iri);
    const char *lead = " (";
    for (size_t kind = 0; kind < 2; kind++) {
        for (size_t i = 0; i < names[kind].count; i++, lead = ", ") {
            buffer_format(&text, "%s%s%.*s", lead, kind ? "tag " : "",
                          SLICE_ARGS(names[kind].items[i]));
        }
    }
    buffer_append_text(&text, *lead == ',' ? ")" : "");
    return buffer_finish(&text, arena);
}

/* `graph` is NULL for no graph. */
static void print_versions(Arena *arena, const Dataset *dataset, const Versions *versions,
                           LogGraph *graph)
{
    bool has_author = false;
    bool has_message = false;
    for (size_t i = 0; i < versions->count; i++) {
        has_author |= versions->items[i]->author.length > 0;
        has_message |= versions->items[i]->message.length > 0;
    }
    Grid grid = {.arena = arena};
    grid_add_columns(&grid, graph ? " " : "");
    grid_add_columns(&grid, dataset->has_named_graphs ? "version date #graphs" : "version date");
    grid_add_columns(&grid, "#triples #added #removed");
    grid_add_columns(&grid, has_author ? "author" : "");
    grid_add_columns(&grid, has_message ? "message" : "");
    for (size_t i = versions->count; i-- > 0;) {
        const Version *version = versions->items[i];
        const ChangeSet *changes = version->change_set;
        if (graph) {
            grid_add_cell(&grid, log_graph_draw(arena, graph, version));
        }
        grid_add_cell(&grid, name_version(arena, dataset, version));
        grid_add_cell(&grid, version_brief_date(arena, version));
        if (dataset->has_named_graphs) {
            grid_add_number(&grid, version->graph_count);
        }
        add_count(&grid, version, "", version->triples);
        add_count(&grid, changes ? version : NULL, "+", changes ? changes->additions : 0);
        add_count(&grid, changes ? version : NULL, "-", changes ? changes->deletions : 0);
        if (has_author) {
            grid_add_cell(&grid, version->author);
        }
        if (has_message) {
            grid_add_cell(&grid, version_subject_line(version));
        }
    }
    grid_print(&grid);
}

/* The version with the counts of one graph in place of its own; NULL if it did not change that. */
static const Version *narrow_version(Arena *arena, const Version *version, const Term *graph)
{
    GraphStates states = version_new_states(arena, version);
    for (size_t i = 0; i < states.count; i++) {
        if (term_equal(&states.items[i]->graph, graph)) {
            Version *narrowed = ARENA_NEW(arena, Version);
            *narrowed = *version;
            narrowed->triples = states.items[i]->triples;
            narrowed->change_set = states.items[i]->change_set;
            return narrowed;
        }
    }
    return NULL;
}

static bool list_versions(Invocation *invocation, const History *history, Error *error)
{
    Arena *arena = history->arena;
    const Dataset *dataset = history->dataset;
    Slice name = invocation_argument(invocation, 1);
    const Version *head = argument_version(dataset, name, error);
    uint64_t limit = UINT64_MAX;
    TRY(head && invocation_number(invocation, "limit", &limit, error));
    History narrowed;
    TRY(option_narrow(invocation, "in-graph", history, &narrowed, error));
    if (narrowed.graph && invocation_has(invocation, "graph")) {
        return FAIL(error, ERROR_USAGE,
                    "--graph draws all versions, so it cannot go with --in-graph");
    }
    const bool *ancestors = dataset_mark_ancestors(arena, dataset, head);
    Versions versions = {0};
    for (size_t i = 0; i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        version = narrowed.graph ? narrow_version(arena, version, narrowed.graph) : version;
        if (version && (!name.data || ancestors[i])) {
            LIST_PUSH(arena, &versions, version);
        }
    }
    if (limit < versions.count) {
        versions = (Versions){versions.items + (versions.count - limit), limit, 0};
    }
    LogGraph graph = log_graph_new(arena, head);
    if (invocation_has(invocation, "json")) {
        print_versions_json(arena, dataset, &versions);
    } else {
        print_versions(arena, dataset, &versions,
                       invocation_has(invocation, "graph") ? &graph : NULL);
    }
    return true;
}

static bool run(Invocation *invocation, Error *error)
{
    return invocation->arguments.count ? invocation_with_history(invocation, list_versions, error)
                                       : list_datasets(invocation, error);
}

const Command command_log = {
    .name = "log",
    .group = COMMANDS_HISTORY,
    .summary = "List the datasets, or the versions of one",
    .usage = "[DATASET [VERSION]]",
    .description = "Versions are listed newest first, with the triples added and removed since "
                   "their first parent; JSON has them in the order of commit. With VERSION, only "
                   "it and its ancestors are listed.",
    .examples = "diachron log\n"
                "diachron log zoo --graph",
    .maximum_arguments = 2,
    .options =
        (const Option[]){
            {.name = "graph", .help = "Draw the branches and merges"},
            {.name = "in-graph",
             .value = "IRI",
             .help = "List the versions that changed this graph, or `default`, with its counts"},
            {.name = "limit", .letter = 'n', .value = "COUNT", .help = "List only the newest"},
            OPTION_FOR_JSON,
            {0},
        },
    .run = run,
};
