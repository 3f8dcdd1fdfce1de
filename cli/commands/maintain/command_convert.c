/* diachron convert: a dataset in another layout, or with named graphs. */
#include "archive/maintenance/maintenance.h"
#include "cli/shared/write_options.h"
#include "cli/terminal/output.h"

/* Adopted graphs must be copied before there can be named graphs, even in the same layout. */
static bool change_layout(Invocation *invocation, Writer *writer, Layout layout, bool allows_graphs,
                          Error *error)
{
    const Dataset *dataset = writer_dataset(writer);
    bool is_rewrite = invocation_has(invocation, "rewrite");
    bool is_needed = dataset->layout != layout || (allows_graphs && dataset->is_adopted);
    TRY(is_rewrite ? maintenance_rewrite(writer, layout, error)
                   : !is_needed || maintenance_convert(writer, layout, error));
    output_note("%s is %s %s", invocation->arguments.items[0].data,
                is_rewrite  ? "rewritten, and"
                : is_needed ? "now"
                            : "already",
                layout_name(layout));
    return true;
}

static bool allow_graphs(Invocation *invocation, Writer *writer, Error *error)
{
    const Dataset *dataset = writer_dataset(writer);
    bool is_union_default = invocation_has(invocation, "union-default");
    bool is_needed = is_union_default ? !dataset->is_union_default : !dataset->has_named_graphs;
    TRY(!is_needed || maintenance_allow_named_graphs(writer, is_union_default, error));
    output_note("%s %s has named graphs%s", invocation->arguments.items[0].data,
                is_needed ? "now" : "already",
                is_union_default ? ", whose merge is the default graph of queries" : "");
    return true;
}

static bool run(Invocation *invocation, Error *error)
{
    Layout layout = LAYOUT_PACKED;
    bool is_rewrite = invocation_has(invocation, "rewrite");
    bool has_layout = invocation_has(invocation, "layout");
    bool allows_graphs =
        invocation_has(invocation, "named-graphs") || invocation_has(invocation, "union-default");
    if (has_layout ? !layout_parse(invocation_value(invocation, "layout"), &layout)
                   : !is_rewrite && !allows_graphs) {
        return FAIL(error, ERROR_USAGE,
                    "convert needs --layout " LAYOUT_CHOICES ", --named-graphs or --rewrite");
    }
    if (allows_graphs && layout == LAYOUT_REIFIED) {
        return FAIL(error, ERROR_USAGE,
                    "the reified layout cannot hold named graphs; choose --layout packed or "
                    "snapshot");
    }
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    TRY(writer);
    layout = has_layout ? layout : writer_dataset(writer)->layout;
    /* What will be refused is not rewritten first. */
    bool is_stored_again =
        (has_layout || is_rewrite) && !(allows_graphs && layout == LAYOUT_REIFIED);
    bool ok =
        (!is_stored_again || change_layout(invocation, writer, layout, allows_graphs, error)) &&
        (!allows_graphs || allow_graphs(invocation, writer, error));
    return invocation_collect_garbage(invocation, writer, ok, error);
}

const Command command_convert = {
    .name = "convert",
    .group = COMMANDS_MAINTAIN,
    .summary = "Store a dataset in another layout, or let it have named graphs",
    .usage = "DATASET [--layout LAYOUT] [--rewrite] [--named-graphs] [--union-default]",
    .description =
        "Writes every version again beside the old graphs, switches over in one step, and "
        "removes the old graphs once no running query can need them. Queries go on "
        "meanwhile; commits wait. If it is interrupted, the dataset stays as it was.\n"
        "Adopted graphs are copied, and stay as they are.\n"
        "--rewrite is for an archive that was copied from another product. It also writes the "
        "change sets and materialized graphs again, with terms as this store needs them. If it is "
        "interrupted, run it again.\n"
        "--named-graphs rewrites no triple: each version so far becomes a default graph. It cannot "
        "be undone, GRAPH in the dataset's blocks then means its own graphs, and releases that "
        "read only storage format 1 refuse the dataset. A reified dataset, or one with adopted "
        "graphs, needs --layout too.",
    .examples = "diachron convert zoo --layout snapshot\ndiachron convert zoo --named-graphs",
    .minimum_arguments = 1,
    .maximum_arguments = 1,
    .options =
        (const Option[]){
            {.name = "layout",
             .value = "LAYOUT",
             .choices = LAYOUT_CHOICES,
             .help = "The new layout"},
            {.name = "rewrite",
             .help = "Store all terms again for this store, from the exact triples"},
            {.name = "named-graphs", .help = "Let its versions have named graphs"},
            {.name = "union-default",
             .help = "The same, and queries see the merge of all graphs as the default graph"},
            OPTIONS_FOR_GARBAGE_COLLECTION,
            {0},
        },
    .run = run,
};
