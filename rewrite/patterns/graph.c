#include "rewrite/patterns/graph.h"

#include "grammar/variables.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/match.h"
#include "rewrite/patterns/group.h"
#include "rewrite/remote/clause.h"
#include "rewrite/remote/request.h"

#include <assert.h>

const View *view_of_named_graph(Planner *planner, Slice iri, Span span)
{
    const View *view = view_of_virtual_graph(planner, iri, span);
    return view ? view : view_of_live_graph(planner, 0, term_iri(iri));
}

/* GRAPH name {}: a row for each graph that the store has by that name. */
static Subplan *existing_graphs(Planner *planner, Term name)
{
    Arena *arena = planner->arena;
    Patterns elements = {0};
    Slices variables = {0};
    LIST_PUSH(arena, &elements, clause_graph(arena, name, NULL, 0));
    if (name.kind == TERM_VARIABLE) {
        LIST_PUSH(arena, &variables, name.value);
    }
    Subplan *graphs =
        remote_new(planner, (Requirements){.is_open = true}, &elements, &variables, 100);
    return subplan_seal(planner, graphs);
}

/* Stores differ on a GRAPH with nothing in it, and agree on one that has a triple. */
static Subplan *graphs_with_triples(const Context *context, const View *view)
{
    Slices name = atoms_variables(context->planner->arena, &(Atom){.subject = view->graph}, 1);
    return match_any_triple(context, view, &name);
}

static Subplan *find_graphs(const Context *context, const View *view)
{
    return planner_dialect(context->planner, view->backend)->mishandles_empty_graph_pattern
               ? graphs_with_triples(context, view)
               : existing_graphs(context->planner, view->graph);
}

/* As in SPARQL, a query that has FROM or FROM NAMED has no named graph but those that it lists. */
static bool lists_its_graphs(const Planner *planner)
{
    return scope_has_from(planner, FROM_DEFAULT) || scope_has_from(planner, FROM_NAMED);
}

static Subplan *plan_one_graph(const Context *context, const Pattern *pattern)
{
    Planner *planner = context->planner;
    const View *view = view_of_virtual_graph(planner, pattern->name.value, pattern->span);
    if (view) {
        return plan_group_on(context, view, pattern->body);
    }
    Slices listed = scope_listed_graphs(planner);
    bool is_listed = slices_contain(&listed, pattern->name.value);
    if (lists_its_graphs(planner) && !is_listed) {
        return subplan_empty(planner, NULL);
    }
    view = view_of_live_graph(planner, 0, pattern->name);
    Subplan *subplan = plan_group_on(context, view, pattern->body);
    /* A body that can match without a triple must still not match in a graph that does not exist.
     */
    return is_listed || group_needs_a_triple(pattern->body)
               ? subplan
               : subplan_join(context, find_graphs(context, view), subplan);
}

static Subplan *plan_listed_graphs(const Context *context, const Pattern *pattern)
{
    Planner *planner = context->planner;
    Slices graphs = scope_listed_graphs(planner);
    Subplans branches = {0};
    for (size_t i = 0; i < graphs.count && planner_ok(planner); i++) {
        const View *view = view_of_named_graph(planner, graphs.items[i], pattern->span);
        Subplan *name = subplan_row(planner, pattern->name.value, term_iri(graphs.items[i]));
        LIST_PUSH(planner->arena, &branches,
                  subplan_join(context, plan_group_on(context, view, pattern->body), name));
    }
    return subplan_concatenate(context, &branches);
}

/* Every graph of the store is a member, and its name is the key. */
static Subplan *plan_all_graphs(const Context *context, const Pattern *pattern)
{
    Planner *planner = context->planner;
    Set mentioned = {0};
    pattern_add_mentioned(planner->arena, pattern->body, &mentioned);
    bool is_taken = set_contains(&mentioned, pattern->name.value);
    Term key = is_taken ? new_variable_term(context, "graph") : pattern->name;

    Context inside = *context;
    inside.view = view_of_live_graph(planner, 0, key);
    inside.keys = (Slices){0};
    LIST_PUSH(planner->arena, &inside.keys, key.value);
    inside.members = find_graphs(context, inside.view);
    inside.outer = context;
    Subplan *subplan =
        context_align(&inside, context_plan_group(&inside, pattern->body), inside.members);
    if (!is_taken) {
        return subplan;
    }
    Subplan *names = subplan_extend(context, inside.members, pattern->name.value,
                                    expression_term(planner->arena, key));
    return subplan_join(context, subplan, names);
}

Subplan *plan_graph(const Context *context, const Pattern *pattern)
{
    assert(!context->graphs);
    if (pattern->name.kind == TERM_IRI) {
        return plan_one_graph(context, pattern);
    }
    return lists_its_graphs(context->planner) ? plan_listed_graphs(context, pattern)
                                              : plan_all_graphs(context, pattern);
}

Subplan *plan_service(const Context *context, const Pattern *pattern)
{
    Planner *planner = context->planner;
    Set variables = {0};
    pattern_add_bindable(planner->arena, pattern->body, &variables);
    if (pattern->name.kind == TERM_VARIABLE) {
        set_add(planner->arena, &variables, pattern->name.value);
    }
    PlanNode *node = ARENA_NEW(planner->arena, PlanNode);
    node->kind = PLAN_SERVICE;
    node->request = request_service(planner, pattern);
    node->variables = variables.members;
    node->always_bound = node->request->bindable;
    node->estimate = 1e5;
    planner->plan->is_repeatable = false;
    planner->plan->reads[READS_LIVE_SERVICE] = true;
    return subplan_of_node(planner, node);
}
