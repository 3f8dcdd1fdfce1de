#include "archive/layout/placement.h"

#include "archive/model/names.h"
#include "rdf/text.h"

Slice placement_name_graph(const Writer *writer, const Placement *placement, const char *kind)
{
    return arena_format(placement->arena, "%s/%s/%.*s/%s", writer->dataset_iri.data, kind,
                        SLICE_ARGS(placement->generation), token_new(placement->arena).data);
}

bool placement_write_whole(WriteBatch *batch, Placement *placement, VersionFlags *flags,
                           Error *error)
{
    TripleSet *whole = placement->content->whole;
    return load_exact(batch, placement->filled, whole, flags, error) &&
           placement_read_back(batch, placement, whole, error);
}

bool placement_read_back(WriteBatch *batch, const Placement *placement, TripleSet *loaded,
                         Error *error)
{
    Writer *writer = batch->writer;
    if (!writer->profile->is_unmeasured) {
        return true;
    }
    Slice graph = placement->filled;
    Property mark = {SLICE(DQ "hasSideRecords"), term_boolean(true)};
    Version version = {.parts = {&graph, 1, 1}, .record_set = graph, .properties = {&mark, 1, 1}};
    Dataset dataset = {
        .iri = writer->dataset_iri, .layout = placement->layout, .is_in_store = true};
    VersionReader reader = writer_reader(writer);
    reader.dataset = &dataset;
    TripleSet *kept =
        batch_flush(batch, error) ? reader_read_unchecked(&reader, &version, NULL, error) : NULL;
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
    triple_set_free(kept);
    return ok;
}

void placement_free(Placement *placement)
{
    difference_close(placement->own_difference);
    placement->own_difference = NULL;
}
