#include "rewrite/remote/push_down.h"

#include "grammar/traits.h"
#include "rewrite/estimate.h"
#include "rewrite/remote/expression.h"
#include "rewrite/remote/scoping.h"
#include "rewrite/remote/workaround.h"

/* A copy to which more elements can be added. Filters stay at the end if they can. */
static RemoteQuery reopen(Planner *planner, const RemoteQuery *remote,
                          const Requirements *requirements)
{
    RemoteQuery copy = *remote;
    copy.requirements = *requirements;
    copy.query = NULL;
    /* The lists are shared with `remote`; with no capacity, the first push copies them. */
    copy.elements.capacity = copy.filters.capacity = 0;
    /* Braces keep the filter from seeing what the new elements bind. */
    if (remote->has_scoped_filter) {
        copy.elements = (Patterns){0};
        copy.filters = (Expressions){0};
        copy.has_sequence = copy.has_scoped_filter = false;
        copy.is_compound = true;
        LIST_PUSH(planner->arena, &copy.elements, remote_group(planner, remote));
    }
    /* Bindings before the new elements would no longer be inside the subquery. */
    if (remote->query) {
        copy.bindable = (Slices){0};
        copy.start = NULL;
    }
    return copy;
}

typedef struct {
    Requirements requirements;
    const Dialect *dialect;
    const RemoteQuery *left;
    const RemoteQuery *right;
    Slices unsettled; /* Of both. */
} Pair;

/* Whether the store hides the other side of a join from this side's expressions. */
static bool keeps_scope(Planner *planner, const Dialect *dialect, const RemoteQuery *side)
{
    return !dialect->mistakes_scopes &&
           !(dialect->binds_into_exists && pattern_traits(remote_group(planner, side)).has_exists);
}

/* What a join, an OPTIONAL and a MINUS all need: both sides as remote queries for one store. */
static bool pair_up(Planner *planner, const Subplan *left, const Subplan *right, Pair *pair)
{
    /* Two tables, or the results of nodes, have no store to go to. */
    const RemoteQuery *either = left->remote ? left->remote : right->remote;
    TRY(either && remote_can_grow(planner) && planner_ok(planner));
    pair->requirements = either->requirements;
    pair->dialect = planner_dialect(planner, pair->requirements.backend);
    TRY(pair->left = remote_for(planner, left, &pair->requirements));
    TRY(pair->right = remote_for(planner, right, &pair->requirements));
    /* The store might start from the large side, whereas a bind join starts from the small one. */
    TRY(!pair->requirements.must_lead);
    /* Such a store would fail whenever the left side had no rows. */
    TRY(!pair->right->has_join || !pair->dialect->fails_on_inner_joins);
    Slices in_left = remote_unsettled(planner, left);
    Slices in_right = remote_unsettled(planner, right);
    /* An expression of one side would see a binding of the other, where it must see none. */
    TRY(!slices_contain_any(&in_left, &right->variables) ||
        keeps_scope(planner, pair->dialect, pair->left));
    TRY(!slices_contain_any(&in_right, &left->variables) ||
        keeps_scope(planner, pair->dialect, pair->right));
    pair->unsettled = slices_union(planner->arena, &in_left, &in_right);
    /* Each of these would put a group or a subquery inside the result. */
    return !pair->dialect->mishandles_nested_groups ||
           !(pair->left->is_compound || pair->left->has_scoped_filter || pair->right->is_compound ||
             pair->right->has_scoped_filter || pair->right->has_sequence);
}

/* Whether the store would apply the condition before its variable is bound, and lose rows. */
static bool would_misplace(Planner *planner, const Requirements *requirements,
                           const RemoteQuery *remote, const Expression *condition)
{
    return planner_dialect(planner, requirements->backend)->misplaces_filters &&
           expression_mentions_any(planner, condition, &remote->maybe_unbound);
}

/* A join puts the filters of each side over the elements of the other too. */
static bool would_misplace_any(Planner *planner, const Requirements *requirements,
                               const RemoteQuery *remote, const Expressions *filters)
{
    for (size_t i = 0; i < filters->count; i++) {
        if (would_misplace(planner, requirements, remote, filters->items[i])) {
            return true;
        }
    }
    return false;
}

Subplan *remote_join(const Context *context, const Subplan *left, const Subplan *right)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Pair pair;
    if (!pair_up(planner, left, right, &pair)) {
        return NULL;
    }
    /* Triple patterns would follow an OPTIONAL. */
    if (pair.dialect->mishandles_nested_groups && pair.left->has_sequence) {
        return NULL;
    }
    if (would_misplace_any(planner, &pair.requirements, pair.left, &pair.right->filters) ||
        would_misplace_any(planner, &pair.requirements, pair.right, &pair.left->filters)) {
        return NULL;
    }
    RemoteQuery joined = reopen(planner, pair.left, &pair.requirements);
    /* Without braces, its OPTIONAL, MINUS, BIND or filter would apply to the left side too. */
    if (pair.right->has_sequence || pair.right->has_scoped_filter) {
        LIST_PUSH(arena, &joined.elements, remote_group(planner, pair.right));
        joined.is_compound = true;
    } else {
        LIST_APPEND(arena, &joined.elements, &pair.right->elements);
        LIST_APPEND(arena, &joined.filters, &pair.right->filters);
        joined.is_compound |= pair.right->is_compound;
    }
    joined.has_join |= joined.is_compound;
    joined.unsettled = pair.unsettled;
    /* Bound before an OPTIONAL or a MINUS, a variable would change what that matches. */
    if (!joined.has_sequence) {
        joined.bindable = slices_union(arena, &joined.bindable, &right->always_bound);
    }
    joined.maybe_unbound = slices_union(arena, &joined.maybe_unbound, &pair.right->maybe_unbound);
    return remote_subplan(
        planner, &joined, slices_union(arena, &left->variables, &right->variables),
        slices_union(arena, &left->always_bound, &right->always_bound), estimate_join(left, right));
}

static RemoteQuery followed_by(Planner *planner, const Pair *pair, PatternKind kind, Pattern *body)
{
    RemoteQuery remote = reopen(planner, pair->left, &pair->requirements);
    Pattern *element = pattern_new(planner->arena, kind, (Span){0});
    element->body = body;
    LIST_PUSH(planner->arena, &remote.elements, element);
    remote.has_sequence = remote.has_join = true;
    remote.is_compound |= pair->right->is_compound || kind != PATTERN_OPTIONAL;
    remote.maybe_unbound =
        slices_union(planner->arena, &remote.maybe_unbound, &pair->right->maybe_unbound);
    remote.unsettled = pair->unsettled;
    return remote;
}

/* Whether `right` hangs only on variables that `left` always binds. */
static bool is_well_designed(Arena *arena, const Subplan *left, const Subplan *right)
{
    Slices shared = slices_intersection(arena, &left->variables, &right->variables);
    return shared.count && slices_contain_all(&left->always_bound, &shared);
}

Subplan *remote_left_join(const Context *context, const Subplan *left, const Subplan *right,
                          const Expressions *conditions)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Pair pair;
    /* Inside an EXISTS the outer row is substituted, and for OPTIONAL that is not the same as
     * keeping the rows that agree with it, which is all that executor/ can do to a request. */
    if (context->is_substituted || !pair_up(planner, left, right, &pair)) {
        return NULL;
    }
    /* Some stores take the filter in OPTIONAL { { P FILTER } } for the condition. */
    if (pair.right->has_scoped_filter) {
        return NULL;
    }
    /* The store would join inside the OPTIONAL, and fail if the left side had no rows. */
    if (pair.dialect->fails_on_inner_joins &&
        (pair.right->is_compound || pair.right->has_sequence)) {
        return NULL;
    }
    /* Only for a well-designed OPTIONAL does the order of evaluation not matter. */
    if (pair.dialect->needs_well_designed_optional && !is_well_designed(arena, left, right)) {
        return NULL;
    }
    RemoteQuery body = reopen(planner, pair.right, &pair.requirements);
    Slices always_bound = slices_union(arena, &left->always_bound, &right->always_bound);
    Slices replaceable = {0};
    /* A store that substitutes equalities loses one of two, so only a lone one is left bare. */
    if (conditions->count + body.filters.count == 1) {
        replaceable = slices_union(arena, &pair.left->bindable, &body.bindable);
        replaceable = slices_difference(arena, &replaceable, &pair.unsettled);
    }
    for (size_t i = 0; i < conditions->count; i++) {
        Expression *condition = conditions->items[i];
        /* The conditions are filters of the OPTIONAL's group, and meet the same faults as any
         * filter. */
        bool is_trusted = !would_misplace(planner, &pair.requirements, &body, condition) &&
                          (!pair.dialect->needs_bound_filters ||
                           (expression_is_settled(planner, condition, &right->always_bound) &&
                            !expression_is_variable(condition)));
        if (!is_trusted ||
            !(condition = remote_expression(context, &pair.requirements, condition))) {
            return NULL;
        }
        pair.unsettled =
            expression_unsettled(planner, conditions->items[i], &always_bound, &pair.unsettled);
        LIST_PUSH(arena, &body.filters,
                  workaround_hide_equality(planner, &pair.requirements, condition, &replaceable));
    }
    RemoteQuery joined =
        followed_by(planner, &pair, PATTERN_OPTIONAL, remote_group(planner, &body));
    return remote_subplan(planner, &joined,
                          slices_union(arena, &left->variables, &right->variables),
                          left->always_bound, left->estimate);
}

Subplan *remote_minus(const Context *context, const Subplan *left, const Subplan *right)
{
    Planner *planner = context->planner;
    Pair pair;
    /* Inside an EXISTS the outer row is substituted, and for MINUS that is not the same as keeping
     * the rows that agree with it, which is all that executor/ can do to a request. */
    if (context->is_substituted || !pair_up(planner, left, right, &pair) ||
        pair.dialect->mishandles_minus) {
        return NULL;
    }
    /* The store would remove too much if a shared variable were unbound on either side. */
    if (pair.dialect->needs_bound_minus && !(is_well_designed(planner->arena, left, right) &&
                                             is_well_designed(planner->arena, right, left))) {
        return NULL;
    }
    RemoteQuery rest =
        followed_by(planner, &pair, PATTERN_MINUS, remote_group(planner, pair.right));
    return remote_subplan(planner, &rest, left->variables, left->always_bound, left->estimate);
}

Subplan *remote_union(const Context *context, const Subplans *branches)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    const RemoteQuery *first = NULL;
    for (size_t i = 0; i < branches->count && !first; i++) {
        first = branches->items[i]->remote;
    }
    /* Tables alone need no store. And a union of requests costs executor/ next to nothing. */
    if (!first || !remote_can_grow(planner) ||
        planner_dialect(planner, first->requirements.backend)->mishandles_union) {
        return NULL;
    }
    RemoteQuery all = {.requirements = first->requirements, .is_compound = true};
    Pattern *alternatives = pattern_new(arena, PATTERN_UNION, (Span){0});
    Slices variables = {0};
    Slices always_bound = branches->items[0]->always_bound;
    double estimate = 0;
    for (size_t i = 0; i < branches->count; i++) {
        const Subplan *subplan = branches->items[i];
        const RemoteQuery *branch = remote_for(planner, subplan, &all.requirements);
        /* One branch that cannot go to this store keeps the whole union local. */
        if (!branch) {
            return NULL;
        }
        LIST_PUSH(arena, &alternatives->children, remote_group(planner, branch));
        all.has_join |= branch->has_join;
        slices_add_all(arena, &all.maybe_unbound, &branch->maybe_unbound);
        Slices unsettled = remote_unsettled(planner, subplan);
        slices_add_all(arena, &all.unsettled, &unsettled);
        slices_add_all(arena, &variables, &subplan->variables);
        always_bound = slices_intersection(arena, &always_bound, &subplan->always_bound);
        estimate += subplan->estimate;
    }
    LIST_PUSH(arena, &all.elements, alternatives);
    all.bindable = always_bound;
    return remote_subplan(planner, &all, variables, always_bound, estimate);
}

Subplan *remote_filter(const Context *context, const Subplan *subplan, Expression *condition)
{
    Planner *planner = context->planner;
    if (!subplan->remote || !remote_can_grow(planner) ||
        would_misplace(planner, &subplan->remote->requirements, subplan->remote, condition)) {
        return NULL;
    }
    RemoteQuery filtered = *subplan->remote;
    const Dialect *dialect = planner_dialect(planner, filtered.requirements.backend);
    bool is_settled = expression_is_settled(planner, condition, &subplan->always_bound);
    /* Inside an EXISTS the condition may read the outer row, which the store never sees. */
    if (context->is_substituted && !is_settled) {
        return NULL;
    }
    /* Such stores filter rightly only a flat group, by variables that it always binds. */
    if ((dialect->mishandles_nested_groups && filtered.is_compound) ||
        (dialect->needs_bound_filters && (!is_settled || expression_is_variable(condition)))) {
        return NULL;
    }
    /* Once translated, an EXISTS may hold scans, whose variables no walk finds. */
    if (expression_traits(condition).has_exists) {
        filtered.unsettled =
            expression_unsettled(planner, condition, &subplan->always_bound, &filtered.unsettled);
    }
    if (!(condition = remote_expression(context, &filtered.requirements, condition))) {
        return NULL;
    }
    if (filtered.query) {
        filtered = reopen(planner, &filtered, &filtered.requirements);
    }
    Slices replaceable = slices_difference(planner->arena, &filtered.bindable, &filtered.unsettled);
    filtered.filters.capacity = 0;
    LIST_PUSH(planner->arena, &filtered.filters,
              workaround_hide_equality(planner, &filtered.requirements, condition, &replaceable));
    filtered.has_scoped_filter |= !is_settled;
    return remote_subplan(planner, &filtered, subplan->variables, subplan->always_bound,
                          subplan->estimate / 2 + 0.5);
}

Subplan *remote_extend(const Context *context, const Subplan *subplan, Slice variable,
                       Expression *value)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    /* Inside an EXISTS the value may read the outer row, which the store never sees. */
    if (!subplan->remote || !remote_can_grow(planner) || context->is_substituted) {
        return NULL;
    }
    Requirements requirements = subplan->remote->requirements;
    Pattern *bind = pattern_new(arena, PATTERN_BIND, (Span){0});
    bind->name = term_variable(variable);
    /* Only the store knows its extensions, so those go to it even if it mishandles BIND. */
    bool stays_local = planner_dialect(planner, requirements.backend)->mishandles_bind &&
                       !expression_traits(value).has_extension;
    if (stays_local || !(bind->expression = remote_expression(context, &requirements, value))) {
        return NULL;
    }
    RemoteQuery extended = reopen(planner, subplan->remote, &requirements);
    LIST_PUSH(arena, &extended.elements, bind);
    extended.has_sequence = extended.is_compound = true;
    Slices unsettled = remote_unsettled(planner, subplan);
    extended.unsettled = expression_unsettled(planner, value, &subplan->always_bound, &unsettled);
    Slices added = {&variable, 1, 0};
    Slices always_bound = subplan->always_bound;
    if (expression_is_always_bound(value, &always_bound)) {
        always_bound = slices_union(arena, &always_bound, &added);
    } else {
        extended.maybe_unbound = slices_union(arena, &extended.maybe_unbound, &added);
    }
    return remote_subplan(planner, &extended, slices_union(arena, &subplan->variables, &added),
                          always_bound, subplan->estimate);
}
