#include "rewrite/patterns/delta.h"

#include "grammar/traits.h"
#include "grammar/variables.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/anchor.h"
#include "rewrite/match/match.h"
#include "rewrite/match/named_graphs.h"
#include "rewrite/patterns/block.h"
#include "rewrite/patterns/each_graph.h"
#include "rewrite/patterns/group.h"
#include "rewrite/prepare.h"

enum {
    /* Past this, reading what changed in a union default graph takes too long a request. */
    MOST_GAINED_GRAPHS = 256,
};

/* How to find the triples that one side has and the other lacks, without reading either whole. */
typedef struct {
    const View *gained;   /* It holds all such triples. NULL if there is no such short cut. */
    const View *excluded; /* What `gained` holds beyond them; NULL if nothing. */
    bool has_old_triples; /* `gained` may hold more, which only the other side can tell. */
} Gains;

typedef struct {
    Context *context;
    const Family *family;
    const Pattern *body;
    Slices variables;
    DeltaSide side; /* The one whose solutions are wanted. */
} DeltaBlock;

static DeltaSide opposite(DeltaSide side)
{
    return side == SIDE_AFTER ? SIDE_BEFORE : SIDE_AFTER;
}

/* The graph of the triples that `version` has and `other` lacks, if one is the other's parent. */
static const Slice *find_gained_graph(const Version *version, const Version *other)
{
    const Slice *graph = NULL;
    if (version->change_set && version->change_set->old_version == other) {
        graph = &version->change_set->added;
    } else if (other->change_set && other->change_set->old_version == version) {
        graph = &other->change_set->removed;
    }
    return graph && graph->length ? graph : NULL;
}

/* Sets `graphs` to those that hold just what `version` has and `other` lacks, if there are such. */
static bool find_gained_graphs(Planner *planner, const Dataset *dataset, const Version *version,
                               const Version *other, Slices *graphs)
{
    /* A named graph may be the same on both sides, or be missing on one. */
    if (dataset->has_named_graphs && (version == other || !version->triples || !other->triples)) {
        planner_use_parts(planner, dataset);
        *graphs = version == other ? (Slices){0} : version->parts;
        return true;
    }
    const Slice *graph = find_gained_graph(version, other);
    *graphs = (Slices){(Slice *)graph, graph != NULL, 0};
    return graph;
}

/* A triple that is new to the union is new to one of its graphs. */
static Gains find_union_gains(Planner *planner, const Family *family, DeltaSide side)
{
    Arena *arena = planner->arena;
    GraphLists gained = {ARENA_ARRAY(arena, Slices, family->count), family->count, 0};
    GraphSpans changed = graph_spans_changed(arena, family->members, family->count);
    for (size_t i = 0; i < changed.count; i++) {
        const ScopeMember *member = &changed.items[i]->member;
        const GraphState *state = member_state(member, side)->version;
        Slices graphs;
        if (!find_gained_graphs(planner, member->dataset, state,
                                member_state(member, opposite(side))->version, &graphs)) {
            graphs = state->parts;
        }
        Slices *all = &gained.items[changed.items[i]->rows.items[0].first];
        LIST_APPEND(arena, all, &graphs);
        if (all->count > MOST_GAINED_GRAPHS && !family->keys) {
            return (Gains){0};
        }
    }
    planner_use_parts(planner, family->members[0].dataset);
    return (Gains){.gained = view_of_difference(planner, family, &gained), .has_old_triples = true};
}

static Gains find_gains(const DeltaBlock *delta, DeltaSide side)
{
    Planner *planner = delta->context->planner;
    Arena *arena = planner->arena;
    const Family *family = delta->family;
    /* What is inferred may change without any stored triple that matches the pattern changing. */
    if (family->members[0].state.ontology) {
        return (Gains){0};
    }
    if (family_has_union(family)) {
        return find_union_gains(planner, family, side);
    }
    Family default_graphs;
    if (family->members[0].state.version->has_named_graphs) {
        default_graphs = family_of_graph(planner, family, &(Term){0});
        family = &default_graphs;
    }
    GraphLists exact = {0};
    GraphLists own = {0};
    GraphLists others = {0};
    for (size_t i = 0; i < family->count; i++) {
        const Version *version = member_state(&family->members[i], side)->version;
        const Version *other = member_state(&family->members[i], opposite(side))->version;
        Slices graphs;
        if (find_gained_graphs(planner, family->members[i].dataset, version, other, &graphs)) {
            LIST_PUSH(arena, &exact, graphs);
        }
        LIST_PUSH(arena, &own, slices_difference(arena, &version->parts, &other->parts));
        LIST_PUSH(arena, &others, slices_difference(arena, &other->parts, &version->parts));
    }
    if (exact.count == family->count) {
        return (Gains){.gained = view_of_difference(planner, family, &exact)};
    }
    /* Only packed versions share parts, so only there are the unshared ones few. */
    if (family->members[0].dataset->layout != LAYOUT_PACKED) {
        return (Gains){0};
    }
    planner_use_parts(planner, family->members[0].dataset);
    return (Gains){.gained = view_of_difference(planner, family, &own),
                   .excluded = view_of_difference(planner, family, &others)};
}

/* The matches of one triple pattern among the gained triples. */
static Subplan *match_gains(const Context *context, const Gains *gains, const Atom *atom)
{
    Planner *planner = context->planner;
    Subplan *subplan =
        match_triple(context, gains->gained, atom->subject, atom->predicate, atom->object);
    if (gains->excluded) {
        subplan = subplan_difference(
            planner, subplan,
            match_triple(context, gains->excluded, atom->subject, atom->predicate, atom->object));
    }
    /* Sealed and small, so that it is read first and gives bindings to what it is joined to. */
    subplan = subplan_seal(planner, subplan);
    subplan->estimate = subplan->node->estimate = 1;
    return subplan;
}

static Subplan *solutions_of(const DeltaBlock *delta, Subplan *subplan, Duplicates duplicates)
{
    subplan = context_align(delta->context, subplan, NULL);
    return subplan_project(delta->context, subplan, &delta->variables, duplicates);
}

static Subplan *evaluate_on(const DeltaBlock *delta, DeltaSide side)
{
    Context inside = *delta->context;
    inside.view = group_default_view(inside.planner, delta->body, delta->family, side);
    inside.graphs = named_graphs_new(inside.planner, delta->family, side);
    return context_plan_group(&inside, delta->body);
}

static Subplan *without_other_side(const DeltaBlock *delta, Subplan *candidates)
{
    Subplan *other =
        solutions_of(delta, evaluate_on(delta, opposite(delta->side)), DUPLICATES_KEPT);
    return subplan_difference(delta->context->planner, candidates, other);
}

/* A new solution of a basic pattern has a gained triple in one of its places. */
static Subplan *plan_basic(const DeltaBlock *delta, const Gains *gains, const Atoms *atoms)
{
    const Context *context = delta->context;
    Arena *arena = context->planner->arena;
    /* With a blank node in the pattern, an old solution can come about in a new way. And a commit
     * may move triples between the reading of `gained` and of `excluded`. */
    Slices all = atoms_variables(arena, atoms->items, atoms->count);
    bool is_exact =
        !gains->excluded && !gains->has_old_triples && slices_contain_all(&delta->variables, &all);
    if (is_exact && atoms->count == 1 && !atom_has_names(&atoms->items[0])) {
        return plan_group_on(context, gains->gained, delta->body);
    }
    const View *view = view_of_family(context->planner, delta->family, delta->side);
    Subplans ways = {0};
    for (size_t i = 0; i < atoms->count && planner_ok(context->planner); i++) {
        Atoms rest = {0};
        for (size_t j = 0; j < atoms->count; j++) {
            const Atom *atom = &atoms->items[j];
            if (j != i || atom_has_names(atom)) {
                LIST_PUSH(arena, &rest, *atom);
            }
        }
        Subplan *way = match_gains(context, gains, &atoms->items[i]);
        LIST_PUSH(arena, &ways,
                  subplan_join(context, way, match_atoms(context, view, &rest, NULL)));
    }
    Subplan *subplan = subplan_concatenate(context, &ways);
    Expressions filters = {0};
    group_add_filters(arena, delta->body, &filters);
    for (size_t i = 0; i < filters.count; i++) {
        subplan = subplan_filter(context, subplan, filters.items[i]);
    }
    subplan = solutions_of(delta, subplan, DUPLICATES_DISTINCT);
    return is_exact ? subplan : without_other_side(delta, subplan);
}

/* The values of `anchor` in any triple that differs and that the pattern could match. */
static Subplan *find_touched(const DeltaBlock *delta, const Gains *gains, Slice anchor,
                             const Atoms *atoms)
{
    const Context *context = delta->context;
    Gains losses = find_gains(delta, opposite(delta->side));
    if (!losses.gained) {
        return subplan_unit(context->planner);
    }
    Subplans touched = {0};
    for (size_t i = 0; i < atoms->count; i++) {
        LIST_PUSH(context->planner->arena, &touched, match_gains(context, gains, &atoms->items[i]));
        LIST_PUSH(context->planner->arena, &touched,
                  match_gains(context, &losses, &atoms->items[i]));
    }
    return subplan_project(context, subplan_concatenate(context, &touched),
                           &(Slices){&anchor, 1, 0}, DUPLICATES_DISTINCT);
}

static Subplan *plan_family(Context *context, const Family *family, const Pattern *block)
{
    Arena *arena = context->planner->arena;
    DeltaBlock delta = {context, family, block->body,
                        prepare_visible_variables(context->planner, block->body),
                        block->kind == PATTERN_ADDED ? SIDE_AFTER : SIDE_BEFORE};
    Gains gains = find_gains(&delta, delta.side);
    Atoms atoms = {0};
    if (gains.gained && group_is_basic(block->body) && !pattern_traits(block->body).has_extension) {
        for (size_t i = 0; i < block->body->children.count; i++) {
            atoms_add(arena, &atoms, block->body->children.items[i]);
        }
        return plan_basic(&delta, &gains, &atoms);
    }
    /* Any other pattern is evaluated on both sides, if possible only where a triple changed. */
    Subplan *subplan = evaluate_on(&delta, delta.side);
    Slice anchor = {0};
    if (gains.gained && !context->is_substituted &&
        anchor_find(arena, block->body, &anchor, &atoms) &&
        slices_contain(&delta.variables, anchor)) {
        subplan = subplan_join(context, find_touched(&delta, &gains, anchor, &atoms), subplan);
    }
    return without_other_side(&delta, solutions_of(&delta, subplan, DUPLICATES_DISTINCT));
}

/* Whether the graph's solutions can differ only where its own state does, and are none where it is
 * missing. */
static bool is_compared_alone(Planner *planner, const Family *family, const Pattern *graph)
{
    const ScopeMember *first = &family->members[0];
    TRY(graph && first->state.version->has_named_graphs &&
        first->state.ontology_version == first->before.ontology_version &&
        graph_body_is_local(graph->body) && group_needs_a_triple(graph->body));
    if (graph->name.kind != TERM_VARIABLE) {
        return !named_graphs_find_virtual(planner, named_graphs_new(planner, family, SIDE_AFTER),
                                          graph->name.value, graph->span);
    }
    /* Two solutions of the body could become one when the name is joined on. */
    Set mentioned = {0};
    pattern_add_mentioned(planner->arena, graph->body, &mentioned);
    return !set_contains(&mentioned, graph->name.value);
}

/* A delta of one GRAPH pattern is that of its body, in each graph that changed. */
static Subplan *plan_family_or_graphs(Context *context, const Family *family, const Pattern *block)
{
    Planner *planner = context->planner;
    const Pattern *graph = group_lone_graph(block->body);
    if (!is_compared_alone(planner, family, graph)) {
        return plan_family(context, family, block);
    }
    Pattern inner = {.kind = block->kind, .body = graph->body};
    Subplan *subplan = NULL;
    if (graph->name.kind == TERM_VARIABLE) {
        GraphSpans changed = graph_spans_changed(planner->arena, family->members, family->count);
        context->graphs = named_graphs_new(planner, family, SIDE_AFTER);
        subplan = plan_each_graph(context, &changed, graph->name.value, &inner, plan_family);
    } else {
        Family states = family_of_graph(planner, family, &graph->name);
        subplan = plan_family(context, &states, &inner);
    }
    Expressions filters = {0};
    group_add_filters(planner->arena, block->body, &filters);
    for (size_t i = 0; i < filters.count; i++) {
        subplan = subplan_filter(context, subplan, filters.items[i]);
    }
    return subplan;
}

Subplan *plan_delta(const Context *context, const Pattern *block)
{
    ScopeMembers members = scope_deltas(context->planner, block->selector, block->under);
    return plan_members(context, &members, block, plan_family_or_graphs);
}
