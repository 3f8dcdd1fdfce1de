/* The packed layout: a version is the union of a few parts that it shares with others. */
#include "archive/layout/packed_tree.h"
#include "archive/layout/placement.h"
#include "catalog/encoding.h"
#include "catalog/graph_state.h"
#include "rdf/text.h"
#include "store/sparql.h"

enum {
    /* Moves run inside the store, each as one transaction. Where more triples than this leave, and
     * they are a good part of the version, a new tree is both quicker and smaller. */
    LARGE_WITHDRAWAL = 100000,
    GOOD_PART = 4,
};

static bool choose_base(WriteBatch *batch, Placement *placement, Error *error)
{
    const Version *parent = placement->version->parent;
    const Version *base = packed_choose_base(placement->earlier, parent);
    if (!base) {
        return true;
    }
    if (base == parent && placement->change) {
        placement->difference = placement->change;
    } else {
        const Version *registered = placement->registered->items[base->position];
        placement->own_difference =
            content_compare(batch->writer, placement->content, registered, error);
        TRY(placement->difference = placement->own_difference);
    }
    uint64_t leaving = triple_set_count(placement->difference->leaving);
    if (leaving > LARGE_WITHDRAWAL && leaving > base->triples / GOOD_PART) {
        return true;
    }
    placement->base = base;
    if (leaving) {
        placement->withdrawn = placement->own_difference ? journal_add_scratch(&batch->journal)
                                                         : placement->change_leaving;
        if (placement->is_live) {
            journal_add_move(&batch->journal, base, placement->withdrawn);
        }
    }
    return true;
}

static bool plan(WriteBatch *batch, Placement *placement, Error *error)
{
    Slice folder = placement_name_graph(batch->writer, placement, "parts");
    TRY(choose_base(batch, placement, error));
    placement->filled =
        packed_name_parts(placement->arena, folder, placement->base, &placement->version->parts);
    return placement->base || content_complete(batch->writer, placement->content, error);
}

static bool refuse_unmatched(void *context, const Term *row, Error *error)
{
    const Writer *writer = context;
    Buffer line = buffer_new(LONGEST_LINE);
    line_write(&line, &(Triple){.subject = row[0], .predicate = row[1], .object = row[2]});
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
static bool check_withdrawn(WriteBatch *batch, const Placement *placement, Error *error)
{
    Writer *writer = batch->writer;
    const Version *base = placement->base;
    if (!placement->is_live || !version_has_side_records(base)) {
        return true;
    }
    TRY(batch_flush(batch, error));
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o { GRAPH $ { ?s ?p ?o }\n", placement->withdrawn);
    for (size_t i = 0; i < base->parts.count; i++) {
        sparql_append(&query, "FILTER NOT EXISTS { GRAPH $ { ?s ?p ?o } }\n", base->parts.items[i]);
    }
    buffer_append_text(&query, "} LIMIT 1");
    return sparql_select(writer->store, writer->task, &query, 3, refuse_unmatched, writer, error);
}

static bool write_parts(WriteBatch *batch, Placement *placement, VersionFlags *flags, Error *error)
{
    const Version *base = placement->base;
    Slice withdrawn = placement->withdrawn;
    if (!base) {
        return placement_write_whole(batch, placement, flags, error);
    }
    TRY(load_exact(batch, placement->filled, placement->difference->coming, flags, error) &&
        placement_read_back(batch, placement, placement->difference->coming, error));
    version_flags_inherit(flags, base);
    if (withdrawn.length && placement->own_difference) {
        TRY(load_exact(batch, withdrawn, placement->difference->leaving, NULL, error));
    }
    return packed_carry(batch, base, withdrawn, placement->filled, error) &&
           (!withdrawn.length || (packed_move(batch, placement->earlier, base, withdrawn, error) &&
                                  check_withdrawn(batch, placement, error)));
}

static bool finish_move(WriteBatch *batch, Slice base_iri, Slice withdrawn, Error *error)
{
    const Dataset *dataset = batch->writer->dataset;
    const GraphState *base = dataset_find_state(dataset, base_iri);
    if (!base) {
        return true;
    }
    Arena arena = {0};
    GraphStates states = dataset_graph_states(&arena, dataset, &base->graph);
    bool ok = packed_finish_move(batch, &states, base, withdrawn, error);
    arena_free(&arena);
    return ok;
}

const LayoutMethods PACKED_LAYOUT = {plan, write_parts, finish_move};
