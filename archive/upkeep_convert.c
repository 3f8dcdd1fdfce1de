/* Writing a dataset again in another layout. */
#include "archive/upkeep.h"

#include "archive/names.h"
#include "archive/storage/change_graphs.h"
#include "archive/storage/placement.h"
#include "archive/storage/registration.h"
#include "archive/storage/retirement.h"
#include "archive/storage/route.h"
#include "rdf/vocabulary.h"

typedef struct {
    Writer *writer;
    const Dataset *dataset;
    Layout layout;
    Slice generation;
    Versions converted;
    Entry entry;
    Slices retired;
    Triples retired_links;
    Arena arena;
} Conversion;

/* What the old generation said of a version. Its flags stay, as they are harmless without need. */
static void unregister_graphs(Conversion *conversion, const Version *old)
{
    Entry *entry = &conversion->entry;
    version_list_graphs(&conversion->arena, conversion->dataset, old, &conversion->retired);
    for (size_t i = 0; i < old->parts.count; i++) {
        entry_remove(entry, old->iri, DQ "part", term_iri(old->parts.items[i]));
    }
    if (old->record_set.length) {
        /* Queries that were planned for the reified layout join on this link. */
        LIST_PUSH(&conversion->arena, &conversion->retired_links,
                  (Triple){term_iri(old->iri), term_iri(SLICE(EVO "hasRecordSet")),
                           term_iri(old->record_set)});
    }
    if (version_is_foreign(conversion->dataset, old)) {
        entry_remove(entry, old->iri, DQ "adopted", term_boolean(true));
    }
}

/* Beside an adopted graph, the plain graphs of a change set hold the store's own blank nodes. */
static bool rewrite_changes(Conversion *conversion, const Version *version, Content *content,
                            Error *error)
{
    Writer *writer = conversion->writer;
    const ChangeSet *old = version->change_set;
    Difference *difference = content_compare(writer, content, version->parent, error);
    TRY(difference);
    ChangeGraphs graphs = change_graphs_plan(writer, &conversion->arena, difference);
    entry_remove(&conversion->entry, old->iri, DQ "added", term_iri(old->added));
    entry_remove(&conversion->entry, old->iri, DQ "removed", term_iri(old->removed));
    entry_add(&conversion->entry, old->iri, DQ "added", term_iri(graphs.added));
    entry_add(&conversion->entry, old->iri, DQ "removed", term_iri(graphs.removed));
    LIST_PUSH(&conversion->arena, &conversion->retired, old->added);
    LIST_PUSH(&conversion->arena, &conversion->retired, old->removed);
    bool ok = change_graphs_write(writer, &graphs, difference, error);
    difference_close(difference);
    return ok;
}

static bool convert_version(Conversion *conversion, const Version *old, Error *error)
{
    Writer *writer = conversion->writer;
    Version *new = ARENA_NEW(&conversion->arena, Version);
    *new =
        (Version){.iri = old->iri,
                  .label = old->label,
                  .position = old->position,
                  .parent = old->parent ? conversion->converted.items[old->parent->position] : NULL,
                  .change_set = old->change_set,
                  .triples = old->triples};
    Reader reader = writer_reader(writer);
    Content content = {.whole = reader_read(&reader, old, error)};
    Placement placement = {.arena = &conversion->arena,
                           .layout = conversion->layout,
                           .generation = conversion->generation,
                           .earlier = &conversion->converted,
                           .version = new,
                           .content = &content};
    bool needs_changes = old->change_set && !change_set_is_exact(conversion->dataset, old);
    bool ok = content.whole &&
              (!needs_changes || rewrite_changes(conversion, old, &content, error)) &&
              placement_plan(writer, &placement, error) &&
              placement_write(writer, &placement, error) && writer_flush(writer, error);
    placement_free(&placement);
    content_remember(writer, &content, old->position);
    LIST_PUSH(&conversion->arena, &conversion->converted, new);

    unregister_graphs(conversion, old);
    register_graphs(&conversion->entry, new);
    return ok;
}

static void replace_generation(Conversion *conversion)
{
    const Dataset *dataset = conversion->dataset;
    Entry *entry = &conversion->entry;
    Slice iri = dataset->iri;
    entry_remove(entry, iri, DQ "layout", term_string(slice_of(layout_name(dataset->layout))));
    entry_add(entry, iri, DQ "layout", term_string(slice_of(layout_name(conversion->layout))));
    entry_remove(entry, iri, DQ "generation", term_string(dataset->generation));
    entry_add(entry, iri, DQ "generation", term_string(conversion->generation));
    if (dataset->is_adopted) {
        entry_remove(entry, iri, DQ "adopted", term_boolean(true));
    }
}

static bool convert(Conversion *conversion, Error *error)
{
    Writer *writer = conversion->writer;
    const Versions *versions = &conversion->dataset->versions;
    /* An earlier conversion may have left links to record sets, which would be in force again. */
    TRY(conversion->layout != LAYOUT_REIFIED || retirement_complete(writer, error));
    conversion->generation = token_new(&conversion->arena);
    replace_generation(conversion);
    for (size_t i = 0; i < versions->count; i++) {
        writer_show_progress(writer, "converting", i, versions->count);
        TRY(convert_version(conversion, versions->items[i], error));
    }
    return retirement_add(writer, &conversion->entry, &conversion->retired,
                          &conversion->retired_links, error) &&
           entry_write(writer, &conversion->entry, error);
}

bool upkeep_convert(Writer *writer, Layout layout, Error *error)
{
    if (layout == writer->dataset->layout) {
        return FAIL(error, ERROR_CONFLICT, "\"%s\" has the %s layout already",
                    writer->dataset_name.data, layout_name(layout));
    }
    Conversion conversion = {.writer = writer, .dataset = writer->dataset, .layout = layout};
    conversion.entry = (Entry){.arena = &conversion.arena, .alters_versions = true};
    bool ok = convert(&conversion, error);
    arena_free(&conversion.arena);
    return ok;
}
