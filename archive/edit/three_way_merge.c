#include "archive/edit/three_way_merge.h"

#include "archive/edit/table_merge.h"
#include "archive/read/graph_fetch.h"
#include "rdf/vocabulary.h"

typedef struct Unit Unit;

/* A subject, or a subject and predicate, in one graph. Units that must come from the same side are
 * joined in a set, for which `leader` leads to the one that speaks. */
struct Unit {
    Term graph;
    Term subject;
    Term predicate;
    bool is_changed_by_us;
    bool is_changed_by_them;
    bool differs;
    int64_t base_surplus; /* How many more triples it has there than in ours. */
    int64_t their_surplus;
    int64_t committed; /* How many the head has, if it is contested. */
    int64_t drafted;   /* How many more ours has than the head, once the columns are settled. */
    bool is_conflict;
    ConflictKind kind;

    Unit *leader;
    bool has_conflict; /* These three are a leader's, for its whole set. */
    bool is_patched;
    ThreeWayDiff members;
};

typedef struct {
    Arena *arena;
    const ThreeWayDiff *diff;
    Map by_key;
    LIST(Unit *) units;
} Units;

static Unit *find_unit(Units *units, const Term *graph, const Term *subject, const Term *predicate)
{
    Triple name = {
        .subject = *subject, .predicate = predicate ? *predicate : (Term){0}, .graph = *graph};
    Slice key = triple_key(units->arena, &name);
    Unit *unit = map_get(&units->by_key, key);
    if (!unit) {
        unit = ARENA_NEW(units->arena, Unit);
        *unit = (Unit){name.graph, name.subject, name.predicate, .leader = unit};
        map_put(units->arena, &units->by_key, key, unit);
        LIST_PUSH(units->arena, &units->units, unit);
    }
    return unit;
}

static Unit *find_resource(Units *units, const Triple *triple)
{
    return find_unit(units, &triple->graph, &triple->subject, NULL);
}

static Unit *find_values(Units *units, const Triple *triple)
{
    return find_unit(units, &triple->graph, &triple->subject, &triple->predicate);
}

/* A blank node's name follows from what all graphs say of it, so it has one unit for them all, to
 * which those of each graph are joined. */
static Unit *find_blank_node(Units *units, const Term *node)
{
    Term any = ANY_GRAPH;
    return find_unit(units, &any, node, NULL);
}

static Unit *find_leader(Unit *unit)
{
    while (unit->leader != unit) {
        unit->leader = unit->leader->leader;
        unit = unit->leader;
    }
    return unit;
}

static void join(Unit *a, Unit *b)
{
    find_leader(a)->leader = find_leader(b);
}

static void tally(Unit *unit, const Disagreement *triple)
{
    unit->is_changed_by_us |= triple->in_ours != triple->in_base;
    unit->is_changed_by_them |= triple->in_theirs != triple->in_base;
    unit->differs |= triple->in_ours != triple->in_theirs;
    unit->base_surplus += triple->in_base - triple->in_ours;
    unit->their_surplus += triple->in_theirs - triple->in_ours;
}

static bool is_contested(const Unit *unit)
{
    return unit->is_changed_by_us && unit->is_changed_by_them && unit->differs;
}

static bool find_deletions(Units *units, const WorkingCopy *copy, Error *error)
{
    Edits edits = working_copy_edits(units->arena, copy, &(Term){0}); /* Those of a table. */
    for (size_t i = 0; i < edits.count; i++) {
        find_resource(units, &edits.items[i].triple)->drafted += edits.items[i].is_present ? 1 : -1;
    }
    Triples keys = {0};
    for (size_t i = 0; i < units->units.count; i++) {
        const Unit *unit = units->units.items[i];
        if (!unit->predicate.kind && unit->subject.kind == TERM_IRI && is_contested(unit)) {
            LIST_PUSH(units->arena, &keys,
                      (Triple){.subject = unit->subject, .graph = unit->graph});
        }
    }
    Graph ours = {.arena = units->arena};
    TRY(graph_fetch(&ours, &copy->history, copy->head, &keys, error));
    for (size_t i = 0; i < ours.triples.count; i++) {
        find_resource(units, &ours.triples.items[i])->committed++;
    }
    for (size_t i = 0; i < keys.count; i++) {
        Unit *unit = find_resource(units, &keys.items[i]);
        int64_t size = unit->committed + unit->drafted;
        bool is_theirs_empty = size + unit->their_surplus == 0;
        unit->is_conflict = size + unit->base_surplus > 0 && (size == 0) != is_theirs_empty;
        unit->kind = is_theirs_empty ? CONFLICT_DELETED_BY_THEM : CONFLICT_DELETED_BY_US;
    }
    return true;
}

/* An annotation of a statement goes the way of the statement. */
static void join_annotations(Units *units, const Graph *blank)
{
    for (size_t i = 0; i < blank->triples.count; i++) {
        const Triple *triple = &blank->triples.items[i];
        if (!slice_equal(triple->predicate.value, SLICE(OWL "annotatedSource"))) {
            continue;
        }
        const Term *property =
            graph_object(blank, &triple->subject, SLICE(OWL "annotatedProperty"));
        Unit *resource = find_unit(units, &triple->graph, &triple->object, NULL);
        if (property) {
            join(find_resource(units, triple),
                 resource->is_conflict
                     ? resource
                     : find_unit(units, &triple->graph, &triple->object, property));
        }
    }
}

static void join_units(Units *units)
{
    Graph blank = {.arena = units->arena};
    for (size_t i = 0; i < units->diff->count; i++) {
        const Triple *triple = &units->diff->items[i].triple;
        Unit *subject = find_resource(units, triple);
        Unit *values = find_values(units, triple);
        values->is_conflict = is_contested(values) && !subject->is_conflict;
        if (triple->subject.kind == TERM_BLANK) {
            graph_add(&blank, triple);
            join(find_blank_node(units, &triple->subject), subject);
        }
        if (triple->subject.kind == TERM_BLANK || subject->is_conflict) {
            join(values, subject);
        }
        if (triple->object.kind == TERM_BLANK) {
            join(find_blank_node(units, &triple->object), values);
        }
        if (triple->graph.kind == TERM_BLANK) {
            join(find_blank_node(units, &triple->graph), values);
        }
    }
    join_annotations(units, &blank);
    for (size_t i = 0; i < units->units.count; i++) {
        find_leader(units->units.items[i])->has_conflict |= units->units.items[i]->is_conflict;
    }
}

static void mark_patched(Units *units, const Resolution *resolution)
{
    for (size_t i = 0; i < resolution->patch.count; i++) {
        const Triple *triple = &resolution->patch.items[i].triple;
        find_leader(find_resource(units, triple))->is_patched = true;
        if (triple->subject.kind == TERM_BLANK) {
            find_leader(find_blank_node(units, &triple->subject))->is_patched = true;
        }
        find_leader(find_values(units, triple))->is_patched = true;
    }
}

static bool take_theirs(Units *units, WorkingCopy *copy, Favour favour, Error *error)
{
    for (size_t i = 0; i < units->diff->count; i++) {
        const Disagreement *next = &units->diff->items[i];
        Unit *set = find_leader(find_values(units, &next->triple));
        bool is_taken = next->in_theirs != next->in_base;
        if (set->has_conflict) {
            LIST_PUSH(units->arena, &set->members, *next);
            is_taken = favour == FAVOUR_THEIRS && !set->is_patched;
        }
        if (is_taken && next->in_theirs != next->in_ours) {
            TRY(working_copy_set(copy, &next->triple, next->in_theirs, error));
        }
    }
    return true;
}

/* Only the default graph can be a table. */
static void split_by_graph(Arena *arena, const ThreeWayDiff *diff, ThreeWayDiff *unnamed,
                           ThreeWayDiff *named)
{
    *unnamed = (ThreeWayDiff){0};
    for (size_t i = 0; i < diff->count; i++) {
        ThreeWayDiff *part = diff->items[i].triple.graph.kind ? named : unnamed;
        LIST_PUSH(arena, part, diff->items[i]);
    }
}

bool three_way_apply(WorkingCopy *copy, const ThreeWayDiff *diff, const Resolution *resolution,
                     Conflicts *unsettled, Error *error)
{
    *unsettled = (Conflicts){0};
    ThreeWayDiff unnamed = *diff;
    ThreeWayDiff named = {0};
    if (copy->history.dataset->has_named_graphs) {
        split_by_graph(copy->history.arena, diff, &unnamed, &named);
    }
    TableMerge table;
    TRY(table_merge_start(copy, &unnamed, resolution, &table, unsettled, error));
    LIST_APPEND(copy->history.arena, &table.rest, &named);
    Units units = {copy->history.arena, .diff = &table.rest};
    for (size_t i = 0; i < table.rest.count; i++) {
        const Disagreement *next = &table.rest.items[i];
        tally(find_resource(&units, &next->triple), next);
        tally(find_values(&units, &next->triple), next);
    }
    TRY(find_deletions(&units, copy, error));
    join_units(&units);
    mark_patched(&units, resolution);
    TRY(take_theirs(&units, copy, resolution->favour, error));
    for (size_t i = 0; i < resolution->patch.count; i++) {
        const Edit *edit = &resolution->patch.items[i];
        TRY(working_copy_set(copy, &edit->triple, edit->is_present, error));
    }
    TRY(!table.needs_numbers || table_merge_number_columns(copy, error));

    for (size_t i = 0; i < units.units.count && resolution->favour == FAVOUR_NEITHER; i++) {
        Unit *unit = units.units.items[i];
        if (unit->is_conflict && !find_leader(unit)->is_patched) {
            LIST_PUSH(units.arena, unsettled,
                      (Conflict){unit->kind, unit->subject, unit->predicate,
                                 find_leader(unit)->members, unit->graph});
        }
    }
    return true;
}
