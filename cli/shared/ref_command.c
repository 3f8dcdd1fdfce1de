#include "cli/shared/ref_command.h"

#include "cli/shared/history_options.h"
#include "cli/shared/write_options.h"
#include "present/listing.h"

const Option ref_command_options[] = {
    {.name = "delete", .letter = 'd', .help = "Remove the name; its versions stay"},
    {.name = "force", .help = "Move the name if it exists"},
    OPTION_FOR_JSON,
    {0},
};

static void print_names(const Invocation *invocation, const Dataset *dataset, RefKind kind)
{
    const NamedVersions *names = ref_list(dataset, kind);
    if (invocation_has(invocation, "json")) {
        output_json(listing_refs(names));
        return;
    }
    Grid grid = {.arena = invocation->arena};
    grid_add_columns(&grid, ref_noun(kind));
    grid_add_columns(&grid, "version date message");
    for (size_t i = 0; i < names->count; i++) {
        const Version *version = names->items[i].version;
        grid_add_cell(&grid, names->items[i].name);
        grid_add_cell(&grid, version->label);
        grid_add_cell(&grid, version_brief_date(grid.arena, version));
        grid_add_cell(&grid, version_subject_line(version));
    }
    grid_print(&grid);
}

static bool list(Invocation *invocation, const History *history, Error *error)
{
    (void)error;
    bool is_tag = slice_equal(slice_of(invocation->command->name), slice_of(ref_noun(REF_TAG)));
    print_names(invocation, history->dataset, is_tag ? REF_TAG : REF_BRANCH);
    return true;
}

static bool edit(const Invocation *invocation, Writer *writer, RefKind kind, Error *error)
{
    Slice name = invocation->arguments.items[1];
    bool is_deletion = invocation_has(invocation, "delete");
    const Dataset *dataset = writer_dataset(writer);
    const Version *version =
        is_deletion ? dataset_lookup_version(dataset, name)
                    : argument_version(dataset, invocation_argument(invocation, 2), error);
    TRY(version || is_deletion);
    Slice label = arena_copy(invocation->arena, version ? version->label : (Slice){0});
    TRY(is_deletion
            ? ref_delete(writer, kind, name, error)
            : ref_set(writer, kind, name, version, invocation_has(invocation, "force"), error));
    if (invocation_has(invocation, "json")) {
        output_json(json_pack("{so so}", "name", slice_json(name), "version", slice_json(label)));
    } else {
        output_format("%s: %s %s %s %s\n", invocation->arguments.items[0].data, ref_noun(kind),
                      name.data, is_deletion ? "deleted; it was at" : "is at", label.data);
    }
    return true;
}

bool ref_command_run(Invocation *invocation, RefKind kind, Error *error)
{
    if (invocation_has(invocation, "delete") && invocation->arguments.count != 2) {
        return FAIL(error, ERROR_USAGE, "--delete takes a dataset and a name");
    }
    if (invocation->arguments.count == 1) {
        return invocation_with_history(invocation, list, error);
    }
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    bool ok = writer && edit(invocation, writer, kind, error);
    writer_close(writer);
    return ok;
}
