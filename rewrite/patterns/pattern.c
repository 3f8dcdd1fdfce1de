#include "rewrite/patterns/pattern.h"

#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/join_order.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/optional.h"
#include "rewrite/algebra/select.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/match.h"
#include "rewrite/patterns/block.h"
#include "rewrite/patterns/delta.h"
#include "rewrite/patterns/graph.h"
#include "rewrite/patterns/group.h"
#include "rewrite/patterns/version_graph.h"
#include "rewrite/prepare.h"

static size_t count_uses(const Atoms *atoms, Slice name)
{
    Term variable = term_variable(name);
    size_t count = 0;
    for (size_t i = 0; i < atoms->count; i++) {
        const Atom *atom = &atoms->items[i];
        count += term_equal(&atom->subject, &variable);
        count += term_equal(&atom->predicate, &variable);
        count += term_equal(&atom->object, &variable);
    }
    return count;
}

/* A variable that occurs nowhere else need not come back from the store. */
static Subplan *plan_atoms(const Context *context, const Atoms *atoms, Expressions *filters)
{
    Planner *planner = context->planner;
    Slices variables = atoms_variables(planner->arena, atoms->items, atoms->count);
    Slices unused = {0};
    for (size_t i = 0; i < variables.count; i++) {
        Slice name = variables.items[i];
        if (count_uses(atoms, name) == prepare_occurrences(planner, name)) {
            LIST_PUSH(planner->arena, &unused, name);
        }
    }
    return subplan_without(planner, match_atoms(context, context->view, atoms, filters), &unused);
}

static Subplan *plan_union(const Context *context, const Pattern *pattern)
{
    Subplans branches = {0};
    for (size_t i = 0; i < pattern->children.count; i++) {
        LIST_PUSH(context->planner->arena, &branches,
                  plan_group(context, pattern->children.items[i]));
    }
    return subplan_union(context, &branches);
}

/* An element that is simply joined to those before it. */
static Subplan *plan_operand(const Context *context, const Pattern *pattern,
                             const Expressions *filters)
{
    switch (pattern->kind) {
    case PATTERN_UNION:
        return plan_union(context, pattern);
    case PATTERN_GRAPH:
        return context->graphs ? plan_version_graph(context, pattern, filters)
                               : plan_graph(context, pattern);
    case PATTERN_SERVICE:
        return plan_service(context, pattern);
    case PATTERN_VALUES:
        return subplan_table(context->planner, pattern->values);
    case PATTERN_SUBQUERY:
        return subplan_select(context, plan_group(context, pattern->query->where), pattern->query);
    case PATTERN_DATASET:
        return plan_dataset(context, pattern);
    case PATTERN_CHANGES:
        return plan_changes(context, pattern);
    case PATTERN_CHANGE:
        return plan_change(context, pattern);
    case PATTERN_ADDED:
    case PATTERN_REMOVED:
        return plan_delta(context, pattern);
    default:
        return plan_group(context, pattern);
    }
}

static Subplan *plan_elements(const Context *context, const Pattern *group, Expressions *filters);

/* An element that applies to all that is before it. */
static Subplan *plan_order_dependent(const Context *context, Subplan *before,
                                     const Pattern *pattern, Expressions *filters)
{
    if (pattern->kind == PATTERN_BIND) {
        return subplan_extend(context, before, pattern->name.value, pattern->expression);
    }
    if (pattern->kind == PATTERN_MINUS) {
        return subplan_minus(context, before, plan_group(context, pattern->body), filters);
    }
    Expressions conditions = {0};
    group_add_filters(context->planner->arena, pattern->body, &conditions);
    Subplan *optional = plan_elements(context, pattern->body, &conditions);
    return subplan_left_join(context, before, optional, &conditions, filters);
}

/* The group without those of its `filters` that are left in the list. */
static Subplan *plan_elements(const Context *context, const Pattern *group, Expressions *filters)
{
    Arena *arena = context->planner->arena;
    Subplans operands = {0};
    Atoms atoms = {0};
    for (size_t i = 0; i < group->children.count && planner_ok(context->planner); i++) {
        const Pattern *child = group->children.items[i];
        PatternKind kind = child->kind;
        if (kind == PATTERN_TRIPLES || kind == PATTERN_RECORD || kind == PATTERN_FILTER) {
            atoms_add(arena, &atoms, child);
            continue;
        }
        if (atoms.count) {
            LIST_PUSH(arena, &operands, plan_atoms(context, &atoms, filters));
            atoms = (Atoms){0};
        }
        Subplan *subplan = NULL;
        if (kind == PATTERN_OPTIONAL || kind == PATTERN_MINUS || kind == PATTERN_BIND) {
            subplan = plan_order_dependent(context, subplan_join_all(context, &operands, filters),
                                           child, filters);
            operands = (Subplans){0};
        } else {
            subplan = plan_operand(context, child, filters);
        }
        LIST_PUSH(arena, &operands, subplan);
    }
    if (atoms.count && planner_ok(context->planner)) {
        LIST_PUSH(arena, &operands, plan_atoms(context, &atoms, filters));
    }
    return subplan_join_all(context, &operands, filters);
}

Subplan *plan_group(const Context *context, const Pattern *group)
{
    Expressions filters = {0};
    group_add_filters(context->planner->arena, group, &filters);
    Subplan *subplan = plan_elements(context, group, &filters);
    for (size_t i = 0; i < filters.count; i++) {
        subplan = subplan_filter(context, subplan, filters.items[i]);
    }
    return subplan;
}
