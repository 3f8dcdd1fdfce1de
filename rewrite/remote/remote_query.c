#include "rewrite/remote/remote_query.h"

#include "rewrite/remote/clause.h"
#include "rewrite/remote/encoding.h"
#include "rewrite/remote/scoping.h"

Subplan *remote_subplan(Planner *planner, const RemoteQuery *remote, Slices variables,
                        Slices always_bound, double estimate)
{
    RemoteQuery *copy = ARENA_NEW(planner->arena, RemoteQuery);
    *copy = *remote;
    Subplan *subplan = subplan_new(planner, SUBPLAN_REMOTE);
    subplan->remote = copy;
    subplan->variables = variables;
    subplan->always_bound = always_bound;
    subplan->estimate = estimate;
    return subplan;
}

Subplan *remote_new(Planner *planner, Requirements requirements, const Patterns *elements,
                    const Slices *variables, double estimate)
{
    RemoteQuery remote = {
        .requirements = requirements, .elements = *elements, .bindable = *variables};
    return remote_subplan(planner, &remote, *variables, *variables, estimate);
}

bool remote_can_grow(const Planner *planner)
{
    return planner->options->push_down != PUSH_DOWN_NONE;
}

static bool are_same_parts(const Slices *a, const Slices *b)
{
    return a == b || (a->count == b->count && slices_contain_all(a, b));
}

bool requirements_merge(Requirements *requirements, const Requirements *other)
{
    const Slices *parts =
        requirements->default_graph ? requirements->default_graph : other->default_graph;
    bool is_open = requirements->is_open || other->is_open;
    /* A query has one store and one default graph, and its FROM hides every graph not listed. */
    if (requirements->backend != other->backend || (parts && is_open) ||
        (other->default_graph && !are_same_parts(parts, other->default_graph))) {
        return false;
    }
    requirements->default_graph = parts;
    requirements->is_open = is_open;
    requirements->must_lead |= other->must_lead;
    requirements->has_surrogates |= other->has_surrogates;
    requirements->has_doubles |= other->has_doubles;
    return true;
}

static const RemoteQuery *remote_of_table(Planner *planner, const Subplan *subplan,
                                          Requirements *requirements)
{
    Arena *arena = planner->arena;
    RemoteQuery *remote = ARENA_NEW(arena, RemoteQuery);
    if (subplan_is_unit(subplan)) {
        return remote;
    }
    bool has_gaps = subplan->always_bound.count < subplan->variables.count;
    /* VALUES without columns or rows is not worth a store's time, nor the risk of its faults; UNDEF
     * is a known one. */
    if (subplan->variables.count == 0 || subplan_is_empty(subplan) ||
        (has_gaps && planner_dialect(planner, requirements->backend)->mishandles_undef)) {
        return NULL;
    }
    Pattern *values = pattern_new(arena, PATTERN_VALUES, (Span){0});
    values->values = ARENA_NEW(arena, InlineData);
    *values->values = (InlineData){subplan->table->variables, {0}, subplan->table->row_count};
    for (size_t i = 0; i < subplan->table->cells.count; i++) {
        const Term *cell = &subplan->table->cells.items[i];
        Term stored;
        /* VALUES cannot hold a blank node, nor one term for datasets that encode it differently. */
        if (cell->kind == TERM_BLANK ||
            !encode_for_backend(planner, requirements->backend, cell, &stored)) {
            return NULL;
        }
        LIST_PUSH(arena, &values->values->cells, stored);
    }
    LIST_PUSH(arena, &remote->elements, values);
    remote->is_compound = true;
    remote->bindable = subplan->always_bound;
    remote->maybe_unbound = slices_difference(arena, &subplan->variables, &subplan->always_bound);
    return remote;
}

const RemoteQuery *remote_for(Planner *planner, const Subplan *subplan, Requirements *requirements)
{
    if (subplan->kind == SUBPLAN_TABLE) {
        return planner_dialect(planner, requirements->backend)->mishandles_values
                   ? NULL
                   : remote_of_table(planner, subplan, requirements);
    }
    return subplan->remote && requirements_merge(requirements, &subplan->remote->requirements)
               ? subplan->remote
               : NULL;
}

Pattern *remote_group(Planner *planner, const RemoteQuery *remote)
{
    Arena *arena = planner->arena;
    if (remote->query) {
        return remote->elements.items[0];
    }
    Pattern *group = pattern_new(arena, PATTERN_GROUP, (Span){0});
    LIST_APPEND(arena, &group->children, &remote->elements);
    for (size_t i = 0; i < remote->filters.count; i++) {
        LIST_PUSH(arena, &group->children, clause_filter(arena, remote->filters.items[i]));
    }
    return group;
}

Slices remote_unsettled(Planner *planner, const Subplan *subplan)
{
    const RemoteQuery *remote = subplan->remote;
    Slices unsettled = remote ? remote->unsettled : (Slices){0};
    for (size_t i = 0; remote && remote->has_scoped_filter && i < remote->filters.count; i++) {
        unsettled = expression_unsettled(planner, remote->filters.items[i], &subplan->always_bound,
                                         &unsettled);
    }
    return unsettled;
}
