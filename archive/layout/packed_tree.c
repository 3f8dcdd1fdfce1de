#include "archive/layout/packed_tree.h"

#include "archive/model/names.h"
#include "archive/model/side_record.h"
#include "archive/read/change_path.h"
#include "catalog/dictionary.h"
#include "store/sparql.h"

#include <inttypes.h>

/* A triple that leaves a tree and comes back is written about this often on the way. */
#define WRITES_PER_DETOUR 16

/* A group's graph is named DATASET/parts/GENERATION/TOKEN/START-END, or .../root. */
typedef struct {
    uint64_t start;
    uint64_t end;
} Group;

#define ROOT_END UINT64_MAX

static bool group_parse(Slice graph, Group *group)
{
    const char *slash = graph.length ? memrchr(graph.data, '/', graph.length) : NULL;
    TRY(slash);
    Slice name = slice_drop(graph, (size_t)(slash - graph.data) + 1);
    *group = (Group){0, ROOT_END};
    return slice_equal(name, SLICE("root")) ||
           (slice_to_unsigned(slice_split(&name, '-'), &group->start) &&
            slice_to_unsigned(name, &group->end));
}

typedef struct {
    Slice root; /* Empty if the parts are not arranged as this file would. */
    uint64_t slot;
} Place;

static Place place_of(const Version *version)
{
    Place place = {0};
    bool has_slot = false;
    for (size_t i = 0; i < version->parts.count; i++) {
        Group group;
        if (!group_parse(version->parts.items[i], &group)) {
            return (Place){0};
        }
        if (group.end == ROOT_END) {
            place.root = version->parts.items[i];
        } else if (group.end == group.start + 1) {
            place.slot = group.start;
            has_slot = true;
        }
    }
    return has_slot ? place : (Place){0};
}

bool packed_lacks_part(const Version *version)
{
    for (size_t i = 0; i < version->parts.count; i++) {
        Group group;
        TRY(group_parse(version->parts.items[i], &group));
    }
    Place place = place_of(version);
    size_t groups = 2; /* The root and the slot's own. */
    for (uint64_t slot = place.slot; slot > 1; slot /= 2) {
        groups++;
    }
    return !place.root.length || version->parts.count < groups;
}

static const Version *last_in_tree(const Versions *versions, size_t before, Slice root)
{
    while (before-- > 0) {
        if (slices_contain(&versions->items[before]->parts, root)) {
            return versions->items[before];
        }
    }
    return NULL;
}

/* Going back and forth between branches in one tree costs their distance each time. As in renting
 * or buying, the branch gets a tree of its own once that has added up to the price of one. */
static bool is_detour_too_expensive(const Versions *versions, const Version *tip,
                                    const Version *parent)
{
    uint64_t allowance = parent->triples / WRITES_PER_DETOUR;
    uint64_t distance = change_path_length(tip, parent);
    for (size_t i = versions->count; distance <= allowance && i-- > 0;) {
        const Version *version = versions->items[i];
        Place place = place_of(version);
        if (place.slot == 0) {
            return false; /* What was spent before the newest tree was bought is forgotten. */
        }
        allowance -= distance;
        distance = change_path_length(last_in_tree(versions, i, place.root), version->parent);
    }
    return distance > allowance;
}

const Version *packed_choose_base(const Versions *versions, const Version *parent)
{
    Slice root = parent ? place_of(parent).root : SLICE("");
    if (!root.length) {
        return NULL;
    }
    const Version *tip = last_in_tree(versions, versions->count, root);
    return tip == parent || !is_detour_too_expensive(versions, tip, parent) ? tip : NULL;
}

static uint64_t largest_group_at(uint64_t slot)
{
    return slot ? slot & (~slot + 1) : 1;
}

static bool is_shared(Slice part, uint64_t slot, Group *group)
{
    return group_parse(part, group) && group->end > slot;
}

Slice packed_name_parts(Arena *arena, Slice folder, const Version *base, Slices *parts)
{
    uint64_t slot = base ? place_of(base).slot + 1 : 0;
    for (size_t i = 0; base && i < base->parts.count; i++) {
        Group group;
        if (is_shared(base->parts.items[i], slot, &group)) {
            LIST_PUSH(arena, parts, base->parts.items[i]);
        }
    }
    size_t first_new = parts->count;
    if (!base) {
        LIST_PUSH(arena, parts, arena_format(arena, "%s/root", folder.data));
    }
    for (uint64_t size = largest_group_at(slot); size > 0; size /= 2) {
        LIST_PUSH(arena, parts,
                  arena_format(arena, "%s/%" PRIu64 "-%" PRIu64, folder.data, slot, slot + size));
    }
    return parts->items[first_new];
}

/* The graph of a complete group, which is among the parts of the version in its last slot. */
static Slice find_group(const Versions *versions, const Version *base, Group wanted)
{
    Place place = place_of(base);
    /* That version is this early at the latest, and just there if the dataset has one tree. */
    size_t before = base->position - (place.slot - (wanted.end - 1)) + 1;
    const Version *version;
    while (before <= versions->count && (version = last_in_tree(versions, before, place.root))) {
        for (size_t i = 0; i < version->parts.count; i++) {
            Group group;
            if (group_parse(version->parts.items[i], &group) && group.start == wanted.start &&
                group.end == wanted.end) {
                return version->parts.items[i];
            }
        }
        before = version->position;
    }
    return SLICE("");
}

/* The complete groups that tile [start, slot). */
static bool list_tiles(Arena *arena, const Versions *versions, const Version *base, uint64_t start,
                       uint64_t slot, Slices *tiles, Error *error)
{
    for (uint64_t size; start < slot; start += size) {
        size = largest_group_at(start);
        while (start + size > slot) {
            size /= 2;
        }
        Slice tile = find_group(versions, base, (Group){start, start + size});
        if (!tile.length) {
            return FAIL(error, ERROR_STORE,
                        "the dictionary lacks a part of a version before \"%.*s\"; run "
                        "`diachron verify`",
                        SLICE_ARGS(base->label));
        }
        LIST_PUSH(arena, tiles, tile);
    }
    return true;
}

static Slice or_side_graph(Arena *arena, const Writer *writer, Slice graph, bool is_side)
{
    return is_side && graph.length ? side_graph(arena, writer->dataset_iri, graph) : graph;
}

static void write_where(Buffer *update, const Writer *writer, Slice withdrawn, Slice holder)
{
    /* With EXISTS, every store starts from the small graph. */
    sparql_append(update,
                  " WHERE { ~ GRAPH $ { ?s ?p ?o } FILTER EXISTS { GRAPH $ { ?s ?p ?o } } }",
                  writer_guard(writer), withdrawn, holder);
}

static bool queue_move(WriteBatch *batch, Arena *arena, Slice from, const Slices *tiles,
                       Slice withdrawn, bool is_side, Error *error)
{
    Writer *writer = batch->writer;
    from = or_side_graph(arena, writer, from, is_side);
    withdrawn = or_side_graph(arena, writer, withdrawn, is_side);
    Buffer *update = batch_next(batch);
    if (writer->profile->is_atomic) {
        sparql_append(update, "DELETE { GRAPH $ { ?s ?p ?o } } ", from);
    }
    Slice tile = {0};
    buffer_append_text(update, "INSERT { ");
    for (size_t i = 0; i < tiles->count; i++) {
        tile = or_side_graph(arena, writer, tiles->items[i], is_side);
        sparql_append(update, "GRAPH $ { ?s ?p ?o } ", tile);
    }
    buffer_append_char(update, '}');
    write_where(update, writer, withdrawn, from);
    if (!writer->profile->is_atomic) {
        sparql_append(batch_next(batch), "DELETE { GRAPH $ { ?s ?p ?o } }", from);
        write_where(update, writer, withdrawn, tile);
    }
    return batch_end_run(batch, 0, error);
}

/* In a request of its own, so that readers see it wholly before or after what the move does. */
static bool set_move_token(WriteBatch *batch, Arena *arena, Term mark, Error *error)
{
    Writer *writer = batch->writer;
    if (writer->profile->is_isolated) {
        return true;
    }
    TRY(batch_flush(batch, error));
    Buffer spelled = sparql_new();
    term_write(&spelled, &mark);
    Slice value = buffer_finish(&spelled, arena);
    Slice graph = writer->dictionary;
    Slice dataset = writer->dataset_iri;
    sparql_append(batch_next(batch), "INSERT { GRAPH $ { $ <" MOVE_TOKEN "> ~ } } WHERE { ~ }",
                  graph, dataset, value, writer_guard(writer));
    sparql_append(batch_next(batch),
                  "DELETE { GRAPH $ { $ <" MOVE_TOKEN "> ?old } } "
                  "WHERE { ~ GRAPH $ { $ <" MOVE_TOKEN "> ?old } FILTER(STR(?old) != ^) }",
                  graph, dataset, writer_guard(writer), graph, dataset, mark.value);
    return batch_flush(batch, error);
}

static bool move_from(WriteBatch *batch, const Versions *versions, const Version *base,
                      const Slices *parts, Slice withdrawn, Error *error)
{
    Arena arena = {0};
    uint64_t slot = place_of(base).slot + 1;
    bool ok = true;
    bool has_begun = false;
    for (size_t i = 0; ok && i < parts->count; i++) {
        Slice part = parts->items[i];
        Group group;
        Slices tiles = {0};
        if (is_shared(part, slot, &group)) {
            ok =
                (has_begun || set_move_token(batch, &arena,
                                             term_iri(lease_token(batch->writer->lease)), error)) &&
                list_tiles(&arena, versions, base, group.start, slot, &tiles, error) &&
                queue_move(batch, &arena, part, &tiles, withdrawn, false, error) &&
                (!version_has_side_records(base) ||
                 queue_move(batch, &arena, part, &tiles, withdrawn, true, error));
            has_begun = true;
        }
    }
    ok = ok && (!has_begun || set_move_token(batch, &arena, term_string(token_new(&arena)), error));
    arena_free(&arena);
    return ok;
}

bool packed_finish_move(WriteBatch *batch, const Versions *versions, const Version *base,
                        Slice withdrawn, Error *error)
{
    return move_from(batch, versions, base, &base->parts, withdrawn, error);
}

typedef struct {
    const Version *base;
    Slices parts;
    Arena arena;
} Holders;

static bool take_holder(void *context, const Term *row, Error *error)
{
    (void)error;
    Holders *holders = context;
    size_t place = slices_find(&holders->base->parts, row[0].value);
    if (place != SLICE_NOT_FOUND) {
        slices_add(&holders->arena, &holders->parts, holders->base->parts.items[place]);
    }
    return true;
}

bool packed_move(WriteBatch *batch, const Versions *versions, const Version *base, Slice withdrawn,
                 Error *error)
{
    Writer *writer = batch->writer;
    if (!writer->profile->has_slow_templates) {
        return packed_finish_move(batch, versions, base, withdrawn, error);
    }
    /* Where each operation is expensive, it pays to ask first which groups have anything to give
     * up. */
    TRY(batch_flush(batch, error));
    Holders holders = {.base = base};
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT DISTINCT ?g { GRAPH $ { ?s ?p ?o } GRAPH ?g { ?s ?p ?o } }",
                  withdrawn);
    bool ok = sparql_select(writer->store, writer->task, &query, 1, take_holder, &holders, error) &&
              move_from(batch, versions, base, &holders.parts, withdrawn, error);
    arena_free(&holders.arena);
    return ok;
}

bool packed_carry(WriteBatch *batch, const Version *base, Slice withdrawn, Slice filled,
                  Error *error)
{
    Writer *writer = batch->writer;
    Arena arena = {0};
    uint64_t slot = place_of(base).slot + 1;
    bool ok = true;
    for (size_t i = 0; ok && i < base->parts.count; i++) {
        Slice part = base->parts.items[i];
        Group group;
        if (!is_shared(part, slot, &group)) {
            ok = batch_copy(batch, part, withdrawn, filled, error) &&
                 (!version_has_side_records(base) ||
                  batch_copy(batch, side_graph(&arena, writer->dataset_iri, part),
                             or_side_graph(&arena, writer, withdrawn, true),
                             side_graph(&arena, writer->dataset_iri, filled), error));
        }
    }
    arena_free(&arena);
    return ok;
}
