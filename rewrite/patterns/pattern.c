#include "rewrite/patterns/pattern.h"

#include "grammar/traits.h"
#include "rewrite/match/match.h"
#include "rewrite/patterns/block.h"
#include "rewrite/patterns/delta.h"
#include "rewrite/patterns/graph.h"
#include "rewrite/prepare.h"

static void add_conjuncts(Arena *arena, Expression *condition, Expressions *filters)
{
    if (condition->kind != EXPRESSION_BUILTIN || condition->builtin != BUILTIN_AND) {
        LIST_PUSH(arena, filters, condition);
        return;
    }
    for (size_t i = 0; i < condition->arguments.count; i++) {
        add_conjuncts(arena, condition->arguments.items[i], filters);
    }
}

void group_add_filters(Arena *arena, const Pattern *group, Expressions *filters)
{
    for (size_t i = 0; i < group->children.count; i++) {
        if (group->children.items[i]->kind == PATTERN_FILTER) {
            add_conjuncts(arena, group->children.items[i]->expression, filters);
        }
    }
}

bool group_is_basic(const Pattern *group)
{
    for (size_t i = 0; i < group->children.count; i++) {
        const Pattern *child = group->children.items[i];
        Traits traits = expression_traits(child->expression);
        TRY(child->kind == PATTERN_TRIPLES || child->kind == PATTERN_RECORD ||
            (child->kind == PATTERN_FILTER && !traits.has_exists && !traits.is_volatile));
        for (size_t j = 0; j < child->triples.count; j++) {
            TRY(!child->triples.items[j].path);
        }
    }
    return true;
}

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
static Piece *plan_atoms(const Context *context, const Atoms *atoms, Expressions *filters)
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
    return piece_without(planner, match_atoms(context, context->view, atoms, filters), &unused);
}

static Piece *plan_union(const Context *context, const Pattern *pattern)
{
    Pieces branches = {0};
    for (size_t i = 0; i < pattern->children.count; i++) {
        LIST_PUSH(context->planner->arena, &branches,
                  plan_group(context, pattern->children.items[i]));
    }
    return piece_union(context, &branches);
}

/* An element that is simply joined to those before it. */
static Piece *plan_operand(const Context *context, const Pattern *pattern)
{
    switch (pattern->kind) {
    case PATTERN_UNION:
        return plan_union(context, pattern);
    case PATTERN_GRAPH:
        return plan_graph(context, pattern);
    case PATTERN_SERVICE:
        return plan_service(context, pattern);
    case PATTERN_VALUES:
        return piece_table(context->planner, pattern->values);
    case PATTERN_SUBQUERY:
        return piece_select(context, plan_group(context, pattern->query->where), pattern->query);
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

static Piece *plan_elements(const Context *context, const Pattern *group, Expressions *filters);

/* An element that applies to all that is before it. */
static Piece *plan_sequel(const Context *context, Piece *before, const Pattern *pattern,
                          Expressions *filters)
{
    if (pattern->kind == PATTERN_BIND) {
        return piece_extend(context, before, pattern->name.value, pattern->expression);
    }
    if (pattern->kind == PATTERN_MINUS) {
        return piece_minus(context, before, plan_group(context, pattern->body), filters);
    }
    Expressions conditions = {0};
    group_add_filters(context->planner->arena, pattern->body, &conditions);
    Piece *optional = plan_elements(context, pattern->body, &conditions);
    return piece_left_join(context, before, optional, &conditions, filters);
}

/* The group without those of its `filters` that are left in the list. */
static Piece *plan_elements(const Context *context, const Pattern *group, Expressions *filters)
{
    Arena *arena = context->planner->arena;
    Pieces operands = {0};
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
        Piece *piece = NULL;
        if (kind == PATTERN_OPTIONAL || kind == PATTERN_MINUS || kind == PATTERN_BIND) {
            piece =
                plan_sequel(context, piece_join_all(context, &operands, filters), child, filters);
            operands = (Pieces){0};
        } else {
            piece = plan_operand(context, child);
        }
        LIST_PUSH(arena, &operands, piece);
    }
    if (atoms.count && planner_ok(context->planner)) {
        LIST_PUSH(arena, &operands, plan_atoms(context, &atoms, filters));
    }
    return piece_join_all(context, &operands, filters);
}

Piece *plan_group(const Context *context, const Pattern *group)
{
    Expressions filters = {0};
    group_add_filters(context->planner->arena, group, &filters);
    Piece *piece = plan_elements(context, group, &filters);
    for (size_t i = 0; i < filters.count; i++) {
        piece = piece_filter(context, piece, filters.items[i]);
    }
    return piece;
}

Piece *plan_group_on(const Context *context, const View *view, const Pattern *group)
{
    Context inside = *context;
    inside.view = view;
    return plan_group(&inside, group);
}
