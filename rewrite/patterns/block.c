#include "rewrite/patterns/block.h"

#include "catalog/graph_state.h"
#include "grammar/traits.h"
#include "grammar/variables.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/named_graphs.h"
#include "rewrite/patterns/group.h"

/* Joins across all versions at once are held in memory, so past this many triples a pattern that
 * starts with a scan takes its versions one by one. */
#define MOST_TRIPLES_AT_ONCE 3e6

static bool are_one_family(const ScopeMember *a, const ScopeMember *b)
{
    return a->dataset == b->dataset && a->state.ontology_version == b->state.ontology_version &&
           a->before.ontology_version == b->before.ontology_version;
}

static bool starts_with_look_up(const Pattern *group)
{
    const TriplePatterns *triples =
        group->children.count ? &group->children.items[0]->triples : NULL;
    for (size_t i = 0; triples && i < triples->count; i++) {
        if (triples->items[i].subject.kind != TERM_VARIABLE ||
            triples->items[i].object.kind != TERM_VARIABLE) {
            return true;
        }
    }
    return false;
}

/* The fallback, a request for each version, which is right for any pattern. */
static bool must_go_one_by_one(const Planner *planner, const Family *family, const Pattern *block)
{
    if (planner->options->push_down == PUSH_DOWN_PER_VERSION) {
        return true;
    }
    const Dataset *dataset = family->members[0].dataset;
    /* Versions share the states of their graphs, and GRAPH reads each state once. */
    const Pattern *graph = dataset->has_named_graphs ? group_lone_graph(block->body) : NULL;
    if (graph && graph->name.kind == TERM_VARIABLE && !pattern_traits(graph).has_extension) {
        return false;
    }
    const Pattern *body = graph ? graph->body : block->body;
    /* A basic pattern is read once for all versions, and leaves nothing more to join. */
    if (group_is_basic(body)) {
        return false;
    }
    bool has_own_blank_nodes = dataset->is_adopted || dataset->is_original;
    double triples = 0;
    for (size_t i = 0; i < family->count && block->kind == PATTERN_DATASET; i++) {
        const Version *version = family->members[i].state.version;
        version = graph ? version_graph(version, &graph->name) : version;
        triples += version ? (double)version->triples : 0;
    }
    /* Extensions exist only in the store, and its own blank nodes may join only there. */
    return pattern_traits(block->body).has_extension ||
           (has_own_blank_nodes &&
            !planner_backend(planner, dataset->backend)->profile->has_stable_blanks) ||
           (triples > MOST_TRIPLES_AT_ONCE && !starts_with_look_up(body));
}

/* Some rows and columns of `bindings`, and a column `id`, if given, that numbers the rows. */
static InlineData *cut_table(Arena *arena, const InlineData *bindings, size_t first, size_t count,
                             const Slices *columns, Slice id)
{
    InlineData *table = ARENA_NEW(arena, InlineData);
    table->row_count = count;
    LIST_APPEND(arena, &table->variables, columns);
    if (id.length) {
        LIST_PUSH(arena, &table->variables, id);
    }
    for (size_t row = first; row < first + count; row++) {
        for (size_t i = 0; i < columns->count; i++) {
            size_t column = slices_find(&bindings->variables, columns->items[i]);
            LIST_PUSH(arena, &table->cells,
                      bindings->cells.items[row * bindings->variables.count + column]);
        }
        if (id.length) {
            LIST_PUSH(arena, &table->cells, term_string(arena_format(arena, "%zu", row)));
        }
    }
    return table;
}

typedef struct {
    const Context *context;
    const Pattern *pattern;
    FamilyPlanner plan_family;
    const ScopeMembers *members;
    const InlineData *bindings;
    Slices free;  /* The block's variables that its body does not mention, */
    Slices taken; /* and those that it does, which must not be bound while it is evaluated. */
} Block;

static bool is_free(const Block *block, const Reference *reference)
{
    return reference->kind == REFERENCE_VARIABLE && slices_contain(&block->free, reference->text);
}

/* Whether the free variables differ from member to member, so that they can be the keys. */
static bool tells_members_apart(const Block *block)
{
    const Selector *selector = block->pattern->selector;
    /* The original DIACHRON may have several change sets into one version. */
    return selector && block->pattern->kind != PATTERN_CHANGES &&
           (is_free(block, &selector->at) || is_free(block, &selector->upper));
}

static Subplan *plan_member_range(const Block *block, size_t first, size_t count)
{
    const Context *outer = block->context;
    Planner *planner = outer->planner;
    Arena *arena = planner->arena;
    Family family = {&block->members->items[first], count, NULL};
    Context context = *outer;
    Slice id = {0};
    if (count > 1) {
        /* The block's own variables cannot serve as keys, so the members are numbered. */
        if (block->taken.count || !tells_members_apart(block)) {
            id = planner_new_variable(planner, "member");
        }
        family.keys = cut_table(arena, block->bindings, first, count, &block->free, id);
        context.keys = family.keys->variables;
        context.members = subplan_seal(planner, subplan_table(planner, family.keys));
        context.outer = outer;
    }
    Subplan *subplan = block->plan_family(&context, &family, block->pattern);
    if (count > 1) {
        subplan = context_align(&context, subplan, context.members);
    } else if (block->members->count > 1) {
        InlineData *row = cut_table(arena, block->bindings, first, 1, &block->free, id);
        subplan = subplan_expand_versions(planner, subplan, NULL, NULL, row);
    }
    const Slices *rest = block->members->count > 1 ? &block->taken : &block->bindings->variables;
    if (rest->count) {
        InlineData *table = cut_table(arena, block->bindings, first, count, rest, id);
        subplan = subplan_join(outer, subplan, subplan_table(planner, table));
    }
    return subplan;
}

Subplan *plan_members(const Context *context, ScopeMembers *members, const Pattern *pattern,
                      FamilyPlanner plan_family)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Block block = {context, pattern, plan_family, members, NULL, {0}, {0}};
    block.bindings = scope_bindings(planner, members, pattern->selector, pattern->under);
    Set mentioned = {0};
    if (block.bindings->variables.count) {
        pattern_add_mentioned(arena, pattern->body, &mentioned);
    }
    block.taken = slices_intersection(arena, &block.bindings->variables, &mentioned.members);
    block.free = slices_difference(arena, &block.bindings->variables, &block.taken);

    Subplans runs = {0};
    for (size_t first = 0, count = 0; first < members->count && planner_ok(planner);
         first += count) {
        const ScopeMember *start = &members->items[first];
        for (count = 1; first + count < members->count && are_one_family(start, start + count);
             count++) {
        }
        bool is_split =
            count > 1 && must_go_one_by_one(planner, &(Family){start, count, NULL}, pattern);
        for (size_t i = 0; i < (is_split ? count : 1) && planner_ok(planner); i++) {
            LIST_PUSH(arena, &runs, plan_member_range(&block, first + i, is_split ? 1 : count));
        }
    }
    return subplan_concatenate(context, &runs);
}

Subplan *plan_on_family(Context *context, const Family *family, const Pattern *block)
{
    context->view = family->members[0].change_set
                        ? view_of_family(context->planner, family, SIDE_AFTER)
                        : group_default_view(context->planner, block->body, family, SIDE_AFTER);
    if (block->kind == PATTERN_CHANGES) {
        context->changes = context->view;
    }
    if (!family->members[0].change_set) {
        NamedGraphs *graphs = named_graphs_new(context->planner, family, SIDE_AFTER);
        /* Only the default scope has no selector. A block is independent of FROM NAMED. */
        if (graphs && !block->selector) {
            graphs->is_listed = scope_has_from(context->planner, FROM_NAMED);
        }
        context->graphs = graphs;
    }
    return context_plan_group(context, block->body);
}

Subplan *plan_dataset(const Context *context, const Pattern *block)
{
    ScopeMembers members = scope_versions(context->planner, block->selector, block->under);
    return plan_members(context, &members, block, plan_on_family);
}

Subplan *plan_changes(const Context *context, const Pattern *block)
{
    ScopeMembers members = scope_change_sets(context->planner, block->selector);
    return plan_members(context, &members, block, plan_on_family);
}

Subplan *plan_change(const Context *context, const Pattern *change)
{
    Arena *arena = context->planner->arena;
    Pattern *triples = pattern_triples(arena, change->triples.items, change->triples.count);
    Pattern block = {.kind = PATTERN_CHANGES, .body = pattern_group(arena, triples)};
    if (!context->changes) {
        return plan_changes(context, &block);
    }
    return plan_group_on(context, context->changes, block.body);
}
