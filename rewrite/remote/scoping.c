#include "rewrite/remote/scoping.h"

#include "grammar/traits.h"
#include "grammar/variables.h"

bool expression_is_settled(Planner *planner, const Expression *expression,
                           const Slices *always_bound)
{
    Traits traits = expression_traits(expression);
    Set mentioned = {0};
    expression_add_mentioned(planner->arena, expression, &mentioned);
    return !traits.has_exists && !traits.is_volatile &&
           slices_contain_all(always_bound, &mentioned.members);
}

Slices expression_unsettled(Planner *planner, const Expression *expression,
                            const Slices *always_bound, const Slices *unsettled)
{
    Set mentioned = {0};
    expression_add_mentioned(planner->arena, expression, &mentioned);
    Slices own = slices_difference(planner->arena, &mentioned.members, always_bound);
    return slices_union(planner->arena, unsettled, &own);
}

bool expression_is_always_bound(const Expression *expression, const Slices *always_bound)
{
    if (expression->kind == EXPRESSION_AGGREGATE) {
        return expression->builtin == BUILTIN_COUNT;
    }
    return expression->kind == EXPRESSION_TERM &&
           (expression->term.kind != TERM_VARIABLE ||
            slices_contain(always_bound, expression->term.value));
}

bool expression_mentions_any(Planner *planner, const Expression *expression,
                             const Slices *variables)
{
    Set mentioned = {0};
    expression_add_mentioned(planner->arena, expression, &mentioned);
    return slices_contain_any(&mentioned.members, variables);
}
