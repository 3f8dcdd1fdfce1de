#include "rewrite/patterns/each_graph.h"

#include "grammar/variables.h"
#include "grammar/walk.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/named_graphs.h"
#include "rewrite/patterns/group.h"

enum {
    /* Up to so many graphs with several parts are each planned apart, which lets the store join. */
    MOST_GRAPHS_APART = 8,
};

typedef struct {
    const Context *context;
    const Pattern *block;
    FamilyPlanner plan_family;
    InlineData *versions; /* Their keys; NULL if there is one version. */
    bool is_local;        /* See graph_body_is_local(). */
    Slice name;           /* The column of the graph's name. */
    Slice id;             /* With several versions, the column that numbers the spans, */
    size_t id_count;
    VersionExpansion *versions_by_id; /* and for a local body, the versions of each number. */
    Subplans runs;
} GraphBlock;

static bool note_outside_read(void *context, Pattern *pattern)
{
    *(bool *)context |= pattern->kind == PATTERN_GRAPH || pattern->kind == PATTERN_CHANGE;
    return pattern->kind != PATTERN_SERVICE;
}

bool graph_body_is_local(const Pattern *body)
{
    bool reads_outside = false;
    walk_pattern(&(Walker){.pattern = note_outside_read, .context = &reads_outside},
                 (Pattern *)body);
    return !reads_outside && !pattern_traits(body).is_volatile;
}

static void add_keys(GraphBlock *block, InlineData *table, const GraphSpan *span)
{
    Arena *arena = block->context->planner->arena;
    table->row_count++;
    LIST_PUSH(arena, &table->cells, *graph_span_name(span));
    if (!block->versions) {
        return;
    }
    Slice id = arena_format(arena, "%zu", block->id_count++);
    LIST_PUSH(arena, &table->cells, term_string(id));
    if (block->is_local) {
        map_put(arena, &block->versions_by_id->graphs, id, &span->rows);
        return;
    }
    size_t width = block->versions->variables.count;
    Terms keys = {&block->versions->cells.items[span->rows.items[0].first * width], width, 0};
    LIST_APPEND(arena, &table->cells, &keys);
}

static void plan_together(GraphBlock *block, GraphSpan *const *spans, size_t count)
{
    const Context *outer = block->context;
    Planner *planner = outer->planner;
    Arena *arena = planner->arena;
    if (count == 0 || !planner_ok(planner)) {
        return;
    }
    InlineData *table = ARENA_NEW(arena, InlineData);
    LIST_PUSH(arena, &table->variables, block->name);
    if (block->versions) {
        LIST_PUSH(arena, &table->variables, block->id);
    }
    Slices keys = {table->variables.items, table->variables.count, 0};
    if (block->versions && !block->is_local) {
        LIST_APPEND(arena, &table->variables, &block->versions->variables);
    }
    ScopeMember *members = ARENA_ARRAY(arena, ScopeMember, count);
    for (size_t i = 0; i < count; i++) {
        members[i] = spans[i]->member;
        add_keys(block, table, spans[i]);
    }

    Subplan *rows = subplan_seal(planner, subplan_table(planner, table));
    Context inside = *outer;
    inside.keys = count > 1 ? keys : (Slices){0};
    inside.members = rows;
    /* A local body is evaluated once, whatever the blocks around it range over. */
    inside.outer = block->is_local ? NULL : outer;
    Family family = {members, count, count > 1 ? table : NULL};
    Subplan *subplan = block->plan_family(&inside, &family, block->block);
    if (count > 1) {
        subplan = context_align(&inside, subplan, rows);
    } else if (block->is_local) {
        VersionExpansion *expansion = ARENA_NEW(arena, VersionExpansion);
        expansion->is_over_graphs = true;
        subplan = subplan_expand_versions(planner, subplan, NULL, expansion, table);
    } else {
        subplan = subplan_join(outer, subplan, rows);
    }
    LIST_PUSH(arena, &block->runs, subplan);
}

/* The states of one graph share parts as the versions of a dataset do. */
static void plan_packed(GraphBlock *block, const GraphSpans *spans)
{
    Arena *arena = block->context->planner->arena;
    Slices names = {0};
    GraphSpans by_name[MOST_GRAPHS_APART] = {0};
    for (size_t i = 0; i < spans->count; i++) {
        Slice name = graph_span_name(spans->items[i])->value;
        slices_add(arena, &names, name);
        if (names.count > MOST_GRAPHS_APART) {
            plan_together(block, spans->items, spans->count);
            return;
        }
        GraphSpans *own = &by_name[slices_find(&names, name)];
        LIST_PUSH(arena, own, spans->items[i]);
    }
    for (size_t i = 0; i < names.count; i++) {
        plan_together(block, by_name[i].items, by_name[i].count);
    }
}

/* A span for each version of each named graph; or, for a local body, for each state. */
static GraphSpans choose_spans(const GraphBlock *block, const GraphSpans *spans)
{
    Planner *planner = block->context->planner;
    Arena *arena = planner->arena;
    GraphSpans chosen = {0};
    for (size_t i = 0; i < spans->count; i++) {
        GraphSpan *span = spans->items[i];
        if (graph_span_name(span)->kind == TERM_NONE) {
            continue;
        }
        if (block->is_local || !block->versions) {
            LIST_PUSH(arena, &chosen, span);
            continue;
        }
        for (size_t j = 0; j < span->rows.count && planner_ok(planner); j++) {
            RowRange range = span->rows.items[j];
            for (size_t row = range.first; row < range.first + range.count; row++) {
                LIST_PUSH(arena, &chosen, graph_span_new(arena, span->member, row));
            }
        }
    }
    return chosen;
}

static bool has_several_parts(const ScopeMember *member)
{
    return member->state.version->parts.count > 1 ||
           (member->before.version && member->before.version->parts.count > 1);
}

static void plan_spans(GraphBlock *block, const GraphSpans *spans)
{
    Planner *planner = block->context->planner;
    const Pattern *body = block->block->body;
    /* Extensions exist only in the store, which then has to evaluate the whole body. */
    bool goes_one_by_one = planner->options->push_down == PUSH_DOWN_PER_VERSION ||
                           (!group_is_basic(body) && pattern_traits(body).has_extension);
    GraphSpans whole = {0};
    GraphSpans packed = {0};
    GraphSpans edited = {0};
    for (size_t i = 0; i < spans->count; i++) {
        GraphSpan *span = spans->items[i];
        if (goes_one_by_one) {
            plan_together(block, &span, 1);
            continue;
        }
        GraphSpans *kind = named_graphs_edits(block->context->graphs, graph_span_name(span))
                               ? &edited
                           : has_several_parts(&span->member) ? &packed
                                                              : &whole;
        LIST_PUSH(planner->arena, kind, span);
    }
    /* Where each state is one part, a basic pattern is matched within one graph of the store. */
    plan_together(block, whole.items, whole.count);
    plan_packed(block, &packed);
    plan_together(block, edited.items, edited.count);
}

/* Joins on the user's variable, which was not bound while the body was evaluated. */
static Subplan *join_names(const GraphBlock *block, Subplan *subplan, const GraphSpans *spans,
                           Slice variable)
{
    Planner *planner = block->context->planner;
    Arena *arena = planner->arena;
    InlineData *table = ARENA_NEW(arena, InlineData);
    LIST_PUSH(arena, &table->variables, block->name);
    LIST_PUSH(arena, &table->variables, variable);
    Set seen = {0};
    for (size_t i = 0; i < spans->count; i++) {
        const Term *name = graph_span_name(spans->items[i]);
        if (set_add(arena, &seen, name->value)) {
            LIST_PUSH(arena, &table->cells, *name);
            LIST_PUSH(arena, &table->cells, *name);
            table->row_count++;
        }
    }
    return subplan_join(block->context, subplan,
                        subplan_seal(planner, subplan_table(planner, table)));
}

Subplan *plan_each_graph(const Context *context, const GraphSpans *spans, Slice variable,
                         const Pattern *pattern, FamilyPlanner plan_family)
{
    Planner *planner = context->planner;
    Set mentioned = {0};
    pattern_add_mentioned(planner->arena, pattern->body, &mentioned);
    bool is_taken = set_contains(&mentioned, variable);
    GraphBlock block = {
        .context = context,
        .block = pattern,
        .plan_family = plan_family,
        .versions = context->graphs->family.keys,
        .is_local = graph_body_is_local(pattern->body),
        .name = is_taken ? planner_new_variable(planner, "graph") : variable,
        .versions_by_id = ARENA_NEW(planner->arena, VersionExpansion),
    };
    if (block.versions) {
        block.id = planner_new_variable(planner, "state");
    }
    GraphSpans chosen = choose_spans(&block, spans);
    plan_spans(&block, &chosen);
    Subplan *subplan = subplan_concatenate(context, &block.runs);
    if (subplan_is_empty(subplan)) {
        return subplan;
    }
    if (block.versions && block.is_local) {
        Slices id = {0};
        LIST_PUSH(planner->arena, &id, block.id);
        subplan =
            subplan_expand_versions(planner, subplan, &id, block.versions_by_id, block.versions);
    }
    return is_taken ? join_names(&block, subplan, &chosen, variable) : subplan;
}
