#include "rewrite/patterns/group.h"

#include "grammar/traits.h"
#include "grammar/walk.h"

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

Subplan *plan_group_on(const Context *context, const View *view, const Pattern *group)
{
    Context inside = *context;
    inside.view = view;
    return context_plan_group(&inside, group);
}

bool group_needs_a_triple(const Pattern *group)
{
    const Pattern *first = group->children.count ? group->children.items[0] : NULL;
    return first && first->kind != PATTERN_CHANGE && first->triples.count &&
           !first->triples.items[0].path;
}

const Pattern *group_lone_graph(const Pattern *group)
{
    const Pattern *graph = NULL;
    for (size_t i = 0; i < group->children.count; i++) {
        const Pattern *child = group->children.items[i];
        Traits traits = expression_traits(child->expression);
        if (child->kind == PATTERN_GRAPH && !graph) {
            graph = child;
        } else if (child->kind != PATTERN_FILTER || traits.has_exists || traits.is_volatile ||
                   traits.has_extension) {
            return NULL;
        }
    }
    return graph;
}

static bool note_default_read(void *context, Pattern *pattern)
{
    *(bool *)context |= pattern->kind == PATTERN_TRIPLES || pattern->kind == PATTERN_RECORD;
    return !pattern->selector && pattern->kind != PATTERN_GRAPH && pattern->kind != PATTERN_SERVICE;
}

const View *group_default_view(Planner *planner, const Pattern *group, const Family *family,
                               DeltaSide side)
{
    bool is_needed = !family_has_union(family);
    if (!is_needed) {
        walk_pattern(&(Walker){.pattern = note_default_read, .context = &is_needed},
                     (Pattern *)group);
    }
    return is_needed ? view_of_family(planner, family, side) : NULL;
}
