#include "archive/storage/placement.h"

#include "archive/names.h"
#include "archive/storage/loading.h"
#include "archive/storage/packed.h"
#include "archive/storage/reified.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

enum {
    /* Moves run inside the store, each as one transaction. Where more triples than this leave, and
     * they are a good part of the version, a new tree is both quicker and smaller. */
    LARGE_WITHDRAWAL = 100000,
    GOOD_PART = 4,
};

static bool choose_base(Writer *writer, Placement *placement, Error *error)
{
    const Version *parent = placement->version->parent;
    const Version *base = packed_choose_base(placement->earlier, parent);
    if (!base) {
        return true;
    }
    if (base == parent && placement->change) {
        placement->difference = placement->change;
    } else {
        const Version *registered = writer->dataset->versions.items[base->position];
        placement->own_difference = content_compare(writer, placement->content, registered, error);
        TRY(placement->difference = placement->own_difference);
    }
    uint64_t leaving = lines_count(placement->difference->leaving);
    if (leaving > LARGE_WITHDRAWAL && leaving > base->triples / GOOD_PART) {
        return true;
    }
    placement->base = base;
    if (leaving) {
        placement->withdrawn =
            placement->own_difference ? journal_add_scratch(writer) : placement->change_leaving;
        if (placement->is_live) {
            journal_add_move(writer, base, placement->withdrawn);
        }
    }
    return true;
}

bool placement_plan(Writer *writer, Placement *placement, Error *error)
{
    Arena *arena = placement->arena;
    Version *version = placement->version;
    Slice folder = arena_format(arena, "%s/%s/%.*s/%s", writer->dataset_iri.data,
                                placement->layout == LAYOUT_REIFIED ? "records" : "parts",
                                SLICE_ARGS(placement->generation), token_new(arena).data);
    placement->filled = folder;
    switch (placement->layout) {
    case LAYOUT_PACKED:
        TRY(choose_base(writer, placement, error));
        placement->filled = packed_name_parts(arena, folder, placement->base, &version->parts);
        break;
    case LAYOUT_SNAPSHOT:
        LIST_PUSH(arena, &version->parts, placement->filled);
        break;
    case LAYOUT_REIFIED:
        version->record_set = placement->filled;
        break;
    }
    journal_add_draft(writer, placement->filled);
    return placement->base || content_complete(writer, placement->content, error);
}

/* A store that is not known to keep every term must show that it did, while the commit can still be
 * refused and the user still has the file. */
static bool read_back(Writer *writer, const Placement *placement, Lines *loaded, Error *error)
{
    if (!writer->profile->is_unmeasured) {
        return true;
    }
    Slice graph = placement->filled;
    Property mark = {SLICE(DQ "hasSideRecords"), term_boolean(true)};
    Version version = {.parts = {&graph, 1, 1}, .record_set = graph, .properties = {&mark, 1, 1}};
    Dataset dataset = {
        .iri = writer->dataset_iri, .layout = placement->layout, .is_in_store = true};
    Reader reader = writer_reader(writer);
    reader.dataset = &dataset;
    Lines *kept =
        writer_flush(writer, error) ? reader_read_unchecked(&reader, &version, NULL, error) : NULL;
    Difference *loss = kept ? difference_between(writer->config, loaded, kept, error) : NULL;
    Cursor first;
    bool ok =
        loss &&
        cursor_start(&first, difference_deletions(loss) ? loss->removed : loss->added, error) &&
        (!first.has_line || FAIL(error, ERROR_STORE,
                                 "the store does not keep this triple as it is given, so it cannot "
                                 "be archived there: %.*s",
                                 SLICE_ARGS(text_excerpt(first.key, 500))));
    difference_close(loss);
    lines_free(kept);
    return ok;
}

static bool build_on_base(Writer *writer, Placement *placement, Traits *traits, Error *error)
{
    const Version *base = placement->base;
    Slice withdrawn = placement->withdrawn;
    TRY(load_exact(writer, placement->filled, placement->difference->coming, traits, error) &&
        read_back(writer, placement, placement->difference->coming, error));
    traits_inherit(traits, base);
    if (withdrawn.length && placement->own_difference) {
        TRY(load_exact(writer, withdrawn, placement->difference->leaving, NULL, error));
    }
    return packed_carry(writer, base, withdrawn, placement->filled, error) &&
           (!withdrawn.length || packed_move(writer, placement->earlier, base, withdrawn, error));
}

bool placement_write(Writer *writer, Placement *placement, Error *error)
{
    Lines *whole = placement->content->whole;
    Traits traits = {0};
    if (placement->base) {
        TRY(build_on_base(writer, placement, &traits, error));
    } else {
        bool is_reified = placement->layout == LAYOUT_REIFIED;
        TRY((is_reified ? reified_load : load_exact)(writer, placement->filled, whole, &traits,
                                                     error) &&
            read_back(writer, placement, whole, error));
    }
    traits_record(placement->arena, &traits, placement->version);
    return true;
}

void placement_free(Placement *placement)
{
    difference_close(placement->own_difference);
    placement->own_difference = NULL;
}
