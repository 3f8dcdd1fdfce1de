/* diachron convert: a dataset in another layout. */
#include "archive/maintenance/maintenance.h"
#include "cli/shared/write_options.h"
#include "cli/terminal/output.h"

static bool run(Invocation *invocation, Error *error)
{
    Layout layout = LAYOUT_PACKED;
    bool is_rewrite = invocation_has(invocation, "rewrite");
    bool keeps_layout = is_rewrite && !invocation_has(invocation, "layout");
    if (!keeps_layout && !layout_parse(invocation_value(invocation, "layout"), &layout)) {
        return FAIL(error, ERROR_USAGE, "convert needs --layout " LAYOUT_CHOICES);
    }
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    TRY(writer);
    layout = keeps_layout ? writer_dataset(writer)->layout : layout;
    bool is_needed = writer_dataset(writer)->layout != layout;
    bool ok = is_rewrite ? maintenance_rewrite(writer, layout, error)
                         : !is_needed || maintenance_convert(writer, layout, error);
    if (ok) {
        output_note("%s is %s %s", invocation->arguments.items[0].data,
                    is_rewrite  ? "rewritten, and"
                    : is_needed ? "now"
                                : "already",
                    layout_name(layout));
    }
    return invocation_collect_garbage(invocation, writer, ok, error);
}

const Command command_convert = {
    .name = "convert",
    .group = COMMANDS_MAINTAIN,
    .summary = "Store a dataset in another layout",
    .usage = "DATASET [--layout LAYOUT] [--rewrite]",
    .description =
        "Writes every version again beside the old graphs, switches over in one step, and "
        "removes the old graphs once no running query can need them. Queries go on "
        "meanwhile; commits wait. If it is interrupted, the dataset stays as it was.\n"
        "Adopted graphs are copied, and stay as they are.\n"
        "--rewrite is for an archive that was copied from another product. It also writes the "
        "change sets and materialized graphs again, with terms as this store needs them. If it is "
        "interrupted, run it again.",
    .examples = "diachron convert zoo --layout snapshot",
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
            OPTIONS_FOR_GARBAGE_COLLECTION,
            {0},
        },
    .run = run,
};
