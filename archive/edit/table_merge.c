#include "archive/edit/table_merge.h"

#include "archive/commit/table_check.h"
#include "archive/read/graph_fetch.h"
#include "rdf/tables/table.h"

#include <stdlib.h>

typedef enum {
    SIDE_OURS,
    SIDE_THEIRS,
} Side;

static Side other(Side side)
{
    return side == SIDE_OURS ? SIDE_THEIRS : SIDE_OURS;
}

static bool is_in(const Disagreement *next, Side side)
{
    return side == SIDE_OURS ? next->in_ours : next->in_theirs;
}

static bool is_changed_by(const Disagreement *next, Side side)
{
    return is_in(next, side) != next->in_base;
}

static bool is_position(const Triple *triple)
{
    return slice_equal(triple->predicate.value, SLICE(TABLE_POSITION));
}

static bool is_key_position(const Triple *triple)
{
    return slice_equal(triple->predicate.value, SLICE(TABLE_KEY_POSITION));
}

/* A column of the base whose number a side changed. If a side dropped it, all of its triples are in
 * the divergence. */
typedef struct {
    Term iri;
    bool is_in_side[2];
    bool is_written_by[2]; /* A side gave it a cell, or a name. */
    ThreeWayDiff at_stake;
    bool is_kept; /* Though a side dropped it. */
} Column;

typedef struct {
    WorkingCopy *copy;
    Arena *arena;
    const ThreeWayDiff *diff;
    const Resolution *resolution;
    Map columns_by_iri;
    LIST(Column *) columns;
    Map sizes; /* For each subject, its number of triples on each side; filled when first needed. */
} Merging;

static bool count_triples(Merging *merging, Error *error)
{
    if (merging->sizes.count) {
        return true;
    }
    Triples keys = {0};
    for (size_t i = 0; i < merging->diff->count; i++) {
        const Disagreement *next = &merging->diff->items[i];
        int64_t *size = map_get(&merging->sizes, next->triple.subject.value);
        if (!size) {
            size = ARENA_ARRAY(merging->arena, int64_t, 2);
            map_put(merging->arena, &merging->sizes, next->triple.subject.value, size);
            LIST_PUSH(merging->arena, &keys, (Triple){.subject = next->triple.subject});
        }
        size[SIDE_THEIRS] += next->in_theirs - next->in_ours;
    }
    Graph ours = {.arena = merging->arena};
    TRY(graph_fetch(&ours, &merging->copy->history, merging->copy->head, &keys, error));
    for (size_t i = 0; i < keys.count; i++) {
        int64_t *size = map_get(&merging->sizes, keys.items[i].subject.value);
        size[SIDE_OURS] = (int64_t)graph_about(&ours, &keys.items[i].subject)->count;
        size[SIDE_THEIRS] += size[SIDE_OURS];
    }
    return true;
}

static bool has_subject(const Merging *merging, Side side, const Triple *triple)
{
    return ((const int64_t *)map_get(&merging->sizes, triple->subject.value))[side] > 0;
}

/* A new key gives the rows new IRIs, so what the other side did to a row, under its old IRI, cannot
 * be carried over. `conflict` gets a subject if that happened. */
static bool find_key_conflict(Merging *merging, Conflict *conflict, Error *error)
{
    const ThreeWayDiff *diff = merging->diff;
    ThreeWayDiff at_stake = {0};
    bool is_changed[2] = {false};
    bool differs = false;
    for (size_t i = 0; i < diff->count; i++) {
        const Disagreement *next = &diff->items[i];
        if (is_key_position(&next->triple)) {
            LIST_PUSH(merging->arena, &at_stake, *next);
            is_changed[SIDE_OURS] |= is_changed_by(next, SIDE_OURS);
            is_changed[SIDE_THEIRS] |= is_changed_by(next, SIDE_THEIRS);
            differs |= next->in_ours != next->in_theirs;
        }
    }
    if (!differs) {
        return true;
    }
    bool is_conflict = is_changed[SIDE_OURS] && is_changed[SIDE_THEIRS];
    Side changer = is_changed[SIDE_OURS] ? SIDE_OURS : SIDE_THEIRS;
    for (size_t i = 0; !is_changed[other(changer)] && i < diff->count; i++) {
        const Disagreement *next = &diff->items[i];
        if (is_changed_by(next, other(changer))) {
            TRY(count_triples(merging, error));
            if (!has_subject(merging, changer, &next->triple)) {
                LIST_PUSH(merging->arena, &at_stake, *next);
                is_conflict = true;
            }
        }
    }
    if (is_conflict) {
        *conflict =
            (Conflict){CONFLICT_KEY, at_stake.items[0].triple.subject, .at_stake = at_stake};
    }
    return true;
}

/* Rows under two keys make no table, so one side's is taken whole. */
static bool settle_key(Merging *merging, const Conflict *conflict, Conflicts *unsettled,
                       Error *error)
{
    if (merging->resolution->patch.count || merging->resolution->favour == FAVOUR_OURS) {
        return true;
    }
    if (merging->resolution->favour == FAVOUR_NEITHER) {
        LIST_PUSH(merging->arena, unsettled, *conflict);
        return true;
    }
    for (size_t i = 0; i < merging->diff->count; i++) {
        const Disagreement *next = &merging->diff->items[i];
        TRY(next->in_ours == next->in_theirs ||
            working_copy_set(merging->copy, &next->triple, next->in_theirs, error));
    }
    return true;
}

/* The column that a triple describes, or is a cell of. */
static Column *find_column(const Merging *merging, const Triple *triple)
{
    Column *column = map_get(&merging->columns_by_iri, triple->predicate.value);
    return column ? column : map_get(&merging->columns_by_iri, triple->subject.value);
}

static bool is_dropped(const Column *column)
{
    return column && !(column->is_in_side[SIDE_OURS] && column->is_in_side[SIDE_THEIRS]);
}

static Side find_dropper(const Column *column)
{
    return column->is_in_side[SIDE_OURS] ? SIDE_THEIRS : SIDE_OURS;
}

static void gather_columns(Merging *merging)
{
    const ThreeWayDiff *diff = merging->diff;
    for (size_t i = 0; i < diff->count; i++) {
        const Triple *triple = &diff->items[i].triple;
        if (is_position(triple) && diff->items[i].in_base && !find_column(merging, triple)) {
            Column *column = ARENA_NEW(merging->arena, Column);
            column->iri = triple->subject;
            map_put(merging->arena, &merging->columns_by_iri, triple->subject.value, column);
            LIST_PUSH(merging->arena, &merging->columns, column);
        }
    }
    for (size_t i = 0; merging->columns.count && i < diff->count; i++) {
        const Disagreement *next = &diff->items[i];
        Column *column = find_column(merging, &next->triple);
        if (!column) {
            continue;
        }
        /* A column's number changes whenever one before it comes or goes: that is no edit of it. */
        bool is_new = !next->in_base && !is_position(&next->triple);
        for (Side side = SIDE_OURS; side <= SIDE_THEIRS; side++) {
            column->is_in_side[side] |= is_in(next, side);
            column->is_written_by[side] |= is_new && is_in(next, side);
        }
        if (is_new || term_equal(&next->triple.subject, &column->iri)) {
            LIST_PUSH(merging->arena, &column->at_stake, *next);
        }
    }
}

static bool is_patched(const Merging *merging, const Column *column)
{
    for (size_t i = 0; i < merging->resolution->patch.count; i++) {
        const Triple *triple = &merging->resolution->patch.items[i].triple;
        if (!triple->graph.kind && find_column(merging, triple) == column) {
            return true;
        }
    }
    return false;
}

/* Returns whether the column is kept. */
static bool settle_column(Merging *merging, Column *column, Conflicts *unsettled)
{
    Side dropper = find_dropper(column);
    if (!is_dropped(column) || !column->is_written_by[other(dropper)]) {
        return false;
    }
    Favour favour = is_patched(merging, column) ? FAVOUR_OURS : merging->resolution->favour;
    if (favour == FAVOUR_NEITHER) {
        LIST_PUSH(merging->arena, unsettled,
                  (Conflict){.kind = dropper == SIDE_OURS ? CONFLICT_DELETED_BY_US
                                                          : CONFLICT_DELETED_BY_THEM,
                             .subject = column->iri,
                             .at_stake = column->at_stake});
    }
    column->is_kept = favour == (dropper == SIDE_OURS ? FAVOUR_THEIRS : FAVOUR_OURS);
    return column->is_kept;
}

/* Makes it as if `side` had left the triple as the base has it. */
static bool take_back(Merging *merging, Disagreement *next, Side side, Error *error)
{
    if (side == SIDE_THEIRS) {
        next->in_theirs = next->in_base;
    } else if (next->in_ours != next->in_base) {
        next->in_ours = next->in_base;
        TRY(working_copy_set(merging->copy, &next->triple, next->in_ours, error));
    }
    return true;
}

/* A column that goes takes all its cells along. One that is kept is given back to the side that
 * dropped it, with its place and its cells in the rows that side still has. */
static bool apply_columns(Merging *merging, const Column *kept, ThreeWayDiff *rest, Error *error)
{
    TRY(!kept || count_triples(merging, error));
    for (size_t i = 0; i < merging->diff->count; i++) {
        Disagreement next = merging->diff->items[i];
        const Column *column = find_column(merging, &next.triple);
        if (is_dropped(column) && !column->is_kept) {
            TRY(!next.in_ours || working_copy_set(merging->copy, &next.triple, false, error));
            continue;
        }
        if (is_dropped(column)) {
            Side dropper = find_dropper(column);
            bool has_place = term_equal(&next.triple.subject, &column->iri) ||
                             has_subject(merging, dropper, &next.triple);
            TRY(!has_place || take_back(merging, &next, dropper, error));
        } else if (kept && column && is_position(&next.triple)) {
            TRY(take_back(merging, &next, find_dropper(kept), error));
        }
        LIST_PUSH(merging->arena, rest, next);
    }
    return true;
}

bool table_merge_start(WorkingCopy *copy, const ThreeWayDiff *diff, const Resolution *resolution,
                       TableMerge *merge, Conflicts *unsettled, Error *error)
{
    Merging merging = {copy, copy->history.arena, diff, .resolution = resolution};
    *merge = (TableMerge){0};
    Conflict key_conflict = {0};
    TRY(find_key_conflict(&merging, &key_conflict, error));
    if (key_conflict.subject.kind) {
        return settle_key(&merging, &key_conflict, unsettled, error);
    }

    bool has_moved[2] = {false};
    for (size_t i = 0; i < diff->count; i++) {
        const Disagreement *next = &diff->items[i];
        for (Side side = SIDE_OURS; side <= SIDE_THEIRS; side++) {
            has_moved[side] |= is_position(&next->triple) && is_changed_by(next, side);
        }
    }
    gather_columns(&merging);
    const Column *kept = NULL;
    for (size_t i = 0; i < merging.columns.count; i++) {
        if (settle_column(&merging, merging.columns.items[i], unsettled)) {
            kept = merging.columns.items[i];
        }
    }
    merge->needs_numbers = kept || (has_moved[SIDE_OURS] && has_moved[SIDE_THEIRS]);
    if (!merging.columns.count) {
        merge->rest = *diff;
        return true;
    }
    return apply_columns(&merging, kept, &merge->rest, error);
}

typedef struct {
    Triple triple;
    uint64_t number;
} Position;

static int compare_positions(const void *first, const void *second)
{
    const Position *a = first;
    const Position *b = second;
    int order = (a->number > b->number) - (a->number < b->number);
    return order ? order : slice_compare(a->triple.subject.value, b->triple.subject.value);
}

bool table_merge_number_columns(WorkingCopy *copy, Error *error)
{
    Arena *arena = copy->history.arena;
    Triples keys = {0};
    Graph described = {.arena = arena};
    TRY(table_find_columns(&copy->history, copy->head, &keys, error) &&
        graph_fetch(&described, &copy->history, copy->head, &keys, error));
    Edits edits = working_copy_edits(arena, copy, &(Term){0});
    for (size_t i = 0; i < edits.count; i++) {
        if (is_position(&edits.items[i].triple)) {
            graph_add(&described, &edits.items[i].triple);
        }
    }
    LIST(Position) positions = {0};
    for (size_t i = 0; i < described.triples.count; i++) {
        Position position = {.triple = described.triples.items[i]};
        if (is_position(&position.triple) && !working_copy_removes(copy, &position.triple) &&
            slice_to_unsigned(position.triple.object.value, &position.number)) {
            LIST_PUSH(arena, &positions, position);
        }
    }
    if (positions.count) {
        qsort(positions.items, positions.count, sizeof(Position), compare_positions);
    }
    for (size_t i = 0; i < positions.count; i++) {
        Triple triple = positions.items[i].triple;
        if (positions.items[i].number != i + 1) {
            TRY(working_copy_set(copy, &triple, false, error));
            triple.object = term_integer(arena, (int64_t)i + 1);
            TRY(working_copy_set(copy, &triple, true, error));
        }
    }
    return true;
}
