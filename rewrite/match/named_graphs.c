#include "rewrite/match/named_graphs.h"

#include "catalog/graph_state.h"
#include "rewrite/scope/graph_span.h"

NamedGraphs *named_graphs_new(Planner *planner, const Family *family, DeltaSide side)
{
    const ScopeMember *first = &family->members[0];
    if (first->change_set ||
        !(first->dataset->has_named_graphs || first->state.version->has_named_graphs)) {
        return NULL;
    }
    NamedGraphs *graphs = ARENA_NEW(planner->arena, NamedGraphs);
    *graphs = (NamedGraphs){.family = *family, .side = side};
    /* Which graphs there are is an answer too, even if no triple is read. */
    planner_use_dataset(planner, first->dataset);
    for (size_t i = 0; i < family->count; i++) {
        scope_use_member(planner, &family->members[i]);
    }
    return graphs;
}

static Delta *add_edited_graph(Arena *arena, NamedGraphs *graphs, const Term *name)
{
    Delta *edits = map_get(&graphs->edits, name->value);
    if (!edits) {
        edits = ARENA_NEW(arena, Delta);
        map_put(arena, &graphs->edits, name->value, edits);
        LIST_PUSH(arena, &graphs->edited, *name);
    }
    return edits;
}

NamedGraphs *named_graphs_of_options(Planner *planner)
{
    Arena *arena = planner->arena;
    const RewriteOptions *options = planner->options;
    if (!options->version) {
        return NULL;
    }
    ScopeMember *member = ARENA_NEW(arena, ScopeMember);
    *member = (ScopeMember){.dataset = options->dataset, .state.version = options->version};
    NamedGraphs *graphs = named_graphs_new(planner, &(Family){member, 1, NULL}, SIDE_AFTER);
    const Delta *overlay = options->overlay;
    if (!graphs || !overlay) {
        return graphs;
    }
    for (size_t i = 0; i < overlay->removed.count; i++) {
        Delta *edits = add_edited_graph(arena, graphs, &overlay->removed.items[i].graph);
        LIST_PUSH(arena, &edits->removed, overlay->removed.items[i]);
    }
    for (size_t i = 0; i < overlay->added.count; i++) {
        Delta *edits = add_edited_graph(arena, graphs, &overlay->added.items[i].graph);
        LIST_PUSH(arena, &edits->added, overlay->added.items[i]);
    }
    planner->plan->is_repeatable &= graphs->edited.count == 0;
    return graphs;
}

const Delta *named_graphs_edits(const NamedGraphs *graphs, const Term *name)
{
    /* A blank node's label has no colon, so it is never taken for an IRI. */
    return map_get(&graphs->edits, name->value);
}

const View *named_graphs_find_virtual(Planner *planner, const NamedGraphs *graphs, Slice iri,
                                      Span span)
{
    Term name = term_iri(iri);
    for (; graphs; graphs = graphs->next) {
        const ScopeMember *first = &graphs->family.members[0];
        if (version_graph(first->state.version, &name) || named_graphs_edits(graphs, &name) ||
            dataset_graph_states(planner->arena, first->dataset, &name).count) {
            return NULL;
        }
    }
    return view_of_virtual_graph(planner, iri, span);
}

const View *view_of_graph(Planner *planner, const NamedGraphs *graphs, const Term *name)
{
    Views views = {0};
    for (; graphs; graphs = graphs->next) {
        Family states = family_of_graph(planner, &graphs->family, name);
        const View *view = view_of_family(planner, &states, graphs->side);
        LIST_PUSH(planner->arena, &views,
                  view_edit(planner, view, named_graphs_edits(graphs, name), (Term){0}));
    }
    return view_merge(planner, &views);
}

const View *view_of_states(Planner *planner, const NamedGraphs *graphs, const Family *states)
{
    Delta *all = ARENA_NEW(planner->arena, Delta);
    for (size_t i = 0; i < states->count; i++) {
        const Delta *edits = named_graphs_edits(graphs, &states->members[i].state.version->graph);
        if (edits) {
            LIST_APPEND(planner->arena, &all->removed, &edits->removed);
            LIST_APPEND(planner->arena, &all->added, &edits->added);
        }
    }
    Term name = states->keys ? term_variable(states->keys->variables.items[0]) : (Term){0};
    return view_edit(planner, view_of_family(planner, states, SIDE_AFTER), all, name);
}

/* A triple that leaves one graph may stay in another, so edits apply before the graphs are merged.
 */
static const View *view_of_edited_union(Planner *planner, const NamedGraphs *graphs)
{
    Arena *arena = planner->arena;
    Views views = {0};
    ScopeMembers members = {0};
    InlineData *names = ARENA_NEW(arena, InlineData);
    LIST_PUSH(arena, &names->variables, planner_new_variable(planner, "graph"));
    LIST_PUSH(arena, &views, view_of_union(planner, &graphs->family, SIDE_AFTER, &graphs->edits));
    for (size_t i = 0; i < graphs->edited.count; i++) {
        const Term *name = &graphs->edited.items[i];
        if (name->kind == TERM_NONE) {
            LIST_PUSH(arena, &views, view_of_graph(planner, graphs, name));
        } else {
            LIST_PUSH(arena, &members, member_of_graph(arena, graphs->family.members, name));
            LIST_PUSH(arena, &names->cells, *name);
        }
    }
    if ((names->row_count = members.count)) {
        Family states = {members.items, members.count, names};
        LIST_PUSH(arena, &views, view_of_states(planner, graphs, &states));
    }
    return view_merge(planner, &views);
}

const View *view_of_default_graph(Planner *planner, const NamedGraphs *graphs)
{
    if (graphs->edited.count && family_has_union(&graphs->family)) {
        return view_of_edited_union(planner, graphs);
    }
    const View *view = view_of_family(planner, &graphs->family, graphs->side);
    return view_edit(planner, view, named_graphs_edits(graphs, &(Term){0}), (Term){0});
}
