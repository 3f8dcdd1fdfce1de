#include "rewrite/patterns/version_graph.h"

#include "catalog/graph_state.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/match.h"
#include "rewrite/match/named_graphs.h"
#include "rewrite/patterns/each_graph.h"
#include "rewrite/patterns/group.h"
#include "rewrite/patterns/many_graphs.h"

static const Version *version_of(const NamedGraphs *graphs, size_t row)
{
    return member_state(&graphs->family.members[row], graphs->side)->version;
}

/* Removals may name triples that the graph never had, so only the store can tell for sure. */
static bool may_be_emptied(const NamedGraphs *graphs, const GraphState *state)
{
    const Delta *edits = named_graphs_edits(graphs, &state->graph);
    return edits && !edits->added.count && edits->removed.count >= state->triples;
}

/* The keys of the versions that have the graph. */
static Subplan *versions_with_graph(Planner *planner, const NamedGraphs *graphs, const Term *name)
{
    const InlineData *keys = graphs->family.keys;
    size_t width = keys->variables.count;
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->variables = keys->variables;
    for (size_t row = 0; row < keys->row_count; row++) {
        if (version_graph(version_of(graphs, row), name)) {
            Terms cells = {&keys->cells.items[row * width], width, 0};
            LIST_APPEND(planner->arena, &table->cells, &cells);
            table->row_count++;
        }
    }
    return subplan_seal(planner, subplan_table(planner, table));
}

/* GRAPH name {}, where `view` is that graph. */
static Subplan *find_graph(const Context *context, const View *view, const Term *name)
{
    Planner *planner = context->planner;
    if (context->graphs->family.keys) {
        return versions_with_graph(planner, context->graphs, name);
    }
    for (const NamedGraphs *graphs = context->graphs; graphs; graphs = graphs->next) {
        const GraphState *state = version_graph(version_of(graphs, 0), name);
        const Delta *edits = named_graphs_edits(graphs, name);
        if (state && may_be_emptied(graphs, state)) {
            return match_any_triple(context, view, &(Slices){0});
        }
        if (state || (edits && edits->added.count)) {
            return subplan_unit(planner);
        }
    }
    return subplan_empty(planner, NULL);
}

static Subplan *plan_own_graph(const Context *context, const Term *name, const Pattern *pattern)
{
    const View *view = view_of_graph(context->planner, context->graphs, name);
    Subplan *subplan = plan_group_on(context, view, pattern->body);
    /* A body that can match without a triple must still not match in a graph that does not exist.
     * One that FROM NAMED lists does exist, even if it is empty. */
    return context->graphs->is_listed || group_needs_a_triple(pattern->body)
               ? subplan
               : subplan_join(context, find_graph(context, view, name), subplan);
}

static Subplan *plan_one_graph(const Context *context, const Term *name, const Pattern *pattern)
{
    Planner *planner = context->planner;
    const NamedGraphs *graphs = context->graphs;
    const View *view = name->kind == TERM_IRI
                           ? named_graphs_find_virtual(planner, graphs, name->value, pattern->span)
                           : NULL;
    if (view) {
        return plan_group_on(context, view, pattern->body);
    }
    if (graphs->is_listed) {
        Slices listed = scope_listed_graphs(planner);
        if (!slices_contain(&listed, name->value)) {
            return subplan_empty(planner, NULL);
        }
    }
    return plan_own_graph(context, name, pattern);
}

static Subplan *plan_with_name(const Context *context, Term name, const Pattern *pattern)
{
    return subplan_join(context, plan_one_graph(context, &name, pattern),
                        subplan_row(context->planner, pattern->name.value, name));
}

static Subplan *plan_listed_graphs(const Context *context, const Pattern *pattern)
{
    Slices listed = scope_listed_graphs(context->planner);
    Subplans branches = {0};
    for (size_t i = 0; i < listed.count && planner_ok(context->planner); i++) {
        LIST_PUSH(context->planner->arena, &branches,
                  plan_with_name(context, term_iri(listed.items[i]), pattern));
    }
    return subplan_concatenate(context, &branches);
}

static Subplan *plan_on_states(Context *context, const Family *states, const Pattern *pattern)
{
    context->view = view_of_states(context->planner, context->graphs, states);
    Subplan *subplan = context_plan_group(context, pattern->body);
    for (size_t i = 0; i < states->count && !group_needs_a_triple(pattern->body); i++) {
        if (may_be_emptied(context->graphs, states->members[i].state.version)) {
            return subplan_join(context, match_any_triple(context, context->view, &(Slices){0}),
                                subplan);
        }
    }
    return subplan;
}

/* The graphs of the versions, and those that the edits add. */
static GraphSpans find_spans(Arena *arena, const NamedGraphs *graphs)
{
    const Family *family = &graphs->family;
    /* A single state that stands for a version is its default graph. */
    if (!version_of(graphs, 0)->has_named_graphs) {
        return (GraphSpans){0};
    }
    GraphSpans spans = graph_spans(arena, family->members, family->count, graphs->side);
    for (size_t i = 0; i < graphs->edited.count; i++) {
        const Term *name = &graphs->edited.items[i];
        if (!version_graph(version_of(graphs, 0), name) &&
            named_graphs_edits(graphs, name)->added.count) {
            LIST_PUSH(arena, &spans,
                      graph_span_new(arena, member_of_graph(arena, family->members, name), 0));
        }
    }
    return spans;
}

static size_t count_holders(const NamedGraphs *graphs, const Term *name)
{
    size_t count = 0;
    for (; graphs; graphs = graphs->next) {
        count += version_graph(version_of(graphs, 0), name) != NULL;
    }
    return count;
}

/* Where several datasets are merged, so are their graphs of the same name. */
static Subplan *plan_all_graphs(const Context *context, const Pattern *pattern)
{
    Arena *arena = context->planner->arena;
    Subplans branches = {0};
    GraphStates others;
    Subplan *most = plan_many_graphs(context, pattern, &others);
    if (most) {
        GraphSpans spans =
            graph_spans_of_states(arena, context->graphs->family.members->dataset, &others);
        LIST_PUSH(arena, &branches, most);
        LIST_PUSH(arena, &branches,
                  plan_each_graph(context, &spans, pattern->name.value, pattern, plan_on_states));
        return subplan_concatenate(context, &branches);
    }
    Set shared = {0};
    for (const NamedGraphs *graphs = context->graphs; graphs; graphs = graphs->next) {
        GraphSpans spans = find_spans(arena, graphs);
        size_t kept = 0;
        for (size_t i = 0; i < spans.count; i++) {
            const Term *name = graph_span_name(spans.items[i]);
            if (!context->graphs->next || count_holders(context->graphs, name) == 1) {
                spans.items[kept++] = spans.items[i];
            } else if (name->kind != TERM_NONE && set_add(arena, &shared, name->value) &&
                       planner_ok(context->planner)) {
                LIST_PUSH(arena, &branches, plan_with_name(context, *name, pattern));
            }
        }
        spans.count = kept;
        LIST_PUSH(arena, &branches,
                  plan_each_graph(context, &spans, pattern->name.value, pattern, plan_on_states));
    }
    return subplan_concatenate(context, &branches);
}

/* The IRI that a filter says `variable` is, or NULL. */
static const Term *find_required_iri(const Expressions *filters, const Term *variable)
{
    for (size_t i = 0; i < filters->count; i++) {
        const Expression *test = filters->items[i];
        bool is_equality =
            expression_is(test, BUILTIN_EQUAL) || expression_is(test, BUILTIN_SAME_TERM);
        for (size_t side = 0; is_equality && side < 2; side++) {
            const Expression *own = test->arguments.items[side];
            const Expression *other = test->arguments.items[!side];
            if (expression_is_variable(own) && term_equal(&own->term, variable) &&
                other->kind == EXPRESSION_TERM && other->term.kind == TERM_IRI) {
                return &other->term;
            }
        }
    }
    return NULL;
}

Subplan *plan_version_graph(const Context *context, const Pattern *pattern,
                            const Expressions *filters)
{
    if (pattern->name.kind != TERM_VARIABLE) {
        return plan_one_graph(context, &pattern->name, pattern);
    }
    if (context->graphs->is_listed) {
        return plan_listed_graphs(context, pattern);
    }
    const Term *name = find_required_iri(filters, &pattern->name);
    return name ? subplan_join(context, plan_own_graph(context, name, pattern),
                               subplan_row(context->planner, pattern->name.value, *name))
                : plan_all_graphs(context, pattern);
}
