#include "archive/layout/placement.h"

#include "archive/layout/packed_tree.h"
#include "archive/layout/reified.h"
#include "archive/model/names.h"
#include "archive/write/load.h"
#include "catalog/encoding.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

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
    uint64_t leaving = triple_set_count(placement->difference->leaving);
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
static bool read_back(Writer *writer, const Placement *placement, TripleSet *loaded, Error *error)
{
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
    triple_set_free(kept);
    return ok;
}

static bool refuse_unmatched(void *context, const Term *row, Error *error)
{
    const Writer *writer = context;
    Buffer line = buffer_new(LONGEST_LINE);
    line_write(&line, &(Triple){row[0], row[1], row[2]});
    error_set(error, ERROR_CONFLICT,
              "a triple that must leave \"%s\" is not stored as this store spells it, so queries "
              "would go on finding it: %.*s; the archive was restored from a dump, or is "
              "damaged; " ENCODING_ADVICE,
              writer->dataset_name.data, SLICE_ARGS(text_excerpt(buffer_slice(&line), 500)),
              SLICE_ARGS(writer->dataset_name));
    buffer_free(&line);
    return false;
}

/* A move skips what it does not find, and no digest would show that, as those cover the side
 * records. Only a triple that has one can be stored in another spelling than the one that is sent.
 */
static bool check_withdrawn(Writer *writer, const Placement *placement, Error *error)
{
    const Version *base = placement->base;
    if (!placement->is_live || !version_has_side_records(base)) {
        return true;
    }
    TRY(writer_flush(writer, error));
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o { GRAPH $ { ?s ?p ?o }\n", placement->withdrawn);
    for (size_t i = 0; i < base->parts.count; i++) {
        sparql_append(&query, "FILTER NOT EXISTS { GRAPH $ { ?s ?p ?o } }\n", base->parts.items[i]);
    }
    buffer_append_text(&query, "} LIMIT 1");
    return sparql_select(writer->store, writer->task, &query, 3, refuse_unmatched, writer, error);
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
           (!withdrawn.length || (packed_move(writer, placement->earlier, base, withdrawn, error) &&
                                  check_withdrawn(writer, placement, error)));
}

bool placement_write(Writer *writer, Placement *placement, Error *error)
{
    TripleSet *whole = placement->content->whole;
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
