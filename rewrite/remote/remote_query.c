#include "rewrite/remote/remote_query.h"

#include "grammar/traits.h"
#include "grammar/variables.h"
#include "rewrite/algebra/estimate.h"
#include "rewrite/remote/encoding.h"
#include "rewrite/remote/workaround.h"

Piece *fragment_piece(Planner *planner, const Fragment *fragment, Slices variables, Slices certain,
                      double estimate)
{
    Fragment *copy = ARENA_NEW(planner->arena, Fragment);
    *copy = *fragment;
    Piece *piece = piece_new(planner, PIECE_FRAGMENT);
    piece->fragment = copy;
    piece->variables = variables;
    piece->certain = certain;
    piece->estimate = estimate;
    return piece;
}

Piece *fragment_new(Planner *planner, Needs needs, const Patterns *elements,
                    const Slices *variables, double estimate)
{
    Fragment fragment = {.needs = needs, .elements = *elements, .seedable = *variables};
    return fragment_piece(planner, &fragment, *variables, *variables, estimate);
}

bool fragment_can_grow(const Planner *planner)
{
    return planner->options->push_down != PUSH_DOWN_NONE;
}

static bool are_same_parts(const Slices *a, const Slices *b)
{
    return a == b || (a->count == b->count && slices_contain_all(a, b));
}

bool needs_merge(Needs *needs, const Needs *other)
{
    const Slices *parts = needs->default_graph ? needs->default_graph : other->default_graph;
    bool is_open = needs->is_open || other->is_open;
    if (needs->backend != other->backend || (parts && is_open) ||
        (other->default_graph && !are_same_parts(parts, other->default_graph))) {
        return false;
    }
    needs->default_graph = parts;
    needs->is_open = is_open;
    needs->must_lead |= other->must_lead;
    needs->has_stand_ins |= other->has_stand_ins;
    needs->has_doubles |= other->has_doubles;
    return true;
}

static bool is_basic(const Planner *planner, const Needs *needs)
{
    return planner_dialect(planner, needs->backend)->is_basic;
}

static const Fragment *fragment_of_table(Planner *planner, const Piece *piece, Needs *needs)
{
    Arena *arena = planner->arena;
    Fragment *fragment = ARENA_NEW(arena, Fragment);
    if (piece_is_unit(piece)) {
        return fragment;
    }
    bool has_gaps = piece->certain.count < piece->variables.count;
    if (piece->variables.count == 0 || piece_is_empty(piece) ||
        (has_gaps && planner_dialect(planner, needs->backend)->mishandles_undef)) {
        return NULL;
    }
    Pattern *values = pattern_new(arena, PATTERN_VALUES, (Span){0});
    values->values = ARENA_NEW(arena, InlineData);
    *values->values = (InlineData){piece->table->variables, {0}, piece->table->row_count};
    for (size_t i = 0; i < piece->table->cells.count; i++) {
        const Term *cell = &piece->table->cells.items[i];
        Term stored;
        if (cell->kind == TERM_BLANK ||
            !encode_for_backend(planner, needs->backend, cell, &stored)) {
            return NULL;
        }
        LIST_PUSH(arena, &values->values->cells, stored);
    }
    LIST_PUSH(arena, &fragment->elements, values);
    fragment->is_compound = true;
    fragment->seedable = piece->certain;
    fragment->doubtful = slices_difference(arena, &piece->variables, &piece->certain);
    return fragment;
}

const Fragment *fragment_for(Planner *planner, const Piece *piece, Needs *needs)
{
    if (piece->kind == PIECE_TABLE) {
        return is_basic(planner, needs) ? NULL : fragment_of_table(planner, piece, needs);
    }
    return piece->fragment && needs_merge(needs, &piece->fragment->needs) ? piece->fragment : NULL;
}

static Pattern *filter_new(Arena *arena, Expression *condition)
{
    Pattern *filter = pattern_new(arena, PATTERN_FILTER, (Span){0});
    filter->expression = condition;
    return filter;
}

Pattern *fragment_group(Planner *planner, const Fragment *fragment)
{
    Arena *arena = planner->arena;
    if (fragment->query) {
        return fragment->elements.items[0];
    }
    Pattern *group = pattern_new(arena, PATTERN_GROUP, (Span){0});
    LIST_APPEND(arena, &group->children, &fragment->elements);
    for (size_t i = 0; i < fragment->filters.count; i++) {
        LIST_PUSH(arena, &group->children, filter_new(arena, fragment->filters.items[i]));
    }
    return group;
}

/* A copy to which more elements can be added. Filters stay at the end if they can. */
static Fragment reopen(Planner *planner, const Fragment *fragment, const Needs *needs)
{
    Fragment copy = *fragment;
    copy.needs = *needs;
    copy.query = NULL;
    copy.elements.capacity = copy.filters.capacity = 0;
    if (fragment->has_scoped_filter) {
        copy.elements = (Patterns){0};
        copy.filters = (Expressions){0};
        copy.has_sequence = copy.has_scoped_filter = false;
        copy.is_compound = true;
        LIST_PUSH(planner->arena, &copy.elements, fragment_group(planner, fragment));
    }
    if (fragment->query) {
        copy.seedable = (Slices){0};
        copy.start = NULL;
    }
    return copy;
}

Slices fragment_unsettled(Planner *planner, const Piece *piece)
{
    const Fragment *fragment = piece->fragment;
    Slices unsettled = fragment ? fragment->unsettled : (Slices){0};
    for (size_t i = 0; fragment && fragment->has_scoped_filter && i < fragment->filters.count;
         i++) {
        unsettled =
            expression_unsettled(planner, fragment->filters.items[i], &piece->certain, &unsettled);
    }
    return unsettled;
}

typedef struct {
    Needs needs;
    const Fragment *left;
    const Fragment *right;
    Slices unsettled; /* Of both. */
} Pair;

static bool pair_up(Planner *planner, const Piece *left, const Piece *right, Pair *pair)
{
    const Fragment *either = left->fragment ? left->fragment : right->fragment;
    TRY(either && fragment_can_grow(planner) && planner_ok(planner));
    pair->needs = either->needs;
    TRY(pair->left = fragment_for(planner, left, &pair->needs));
    TRY(pair->right = fragment_for(planner, right, &pair->needs));
    TRY(!pair->needs.must_lead);
    TRY(!pair->right->has_join ||
        !planner_dialect(planner, pair->needs.backend)->fails_on_inner_joins);
    Slices in_left = fragment_unsettled(planner, left);
    Slices in_right = fragment_unsettled(planner, right);
    TRY(!planner_dialect(planner, pair->needs.backend)->mistakes_scopes ||
        !(slices_contain_any(&in_left, &right->variables) ||
          slices_contain_any(&in_right, &left->variables)));
    pair->unsettled = slices_union(planner->arena, &in_left, &in_right);
    return !is_basic(planner, &pair->needs) ||
           !(pair->left->is_compound || pair->left->has_scoped_filter || pair->right->is_compound ||
             pair->right->has_scoped_filter || pair->right->has_sequence);
}

static bool mentions_any(Planner *planner, const Expression *expression, const Slices *variables)
{
    Set mentioned = {0};
    expression_add_mentioned(planner->arena, expression, &mentioned);
    return slices_contain_any(&mentioned.members, variables);
}

static bool would_misplace(Planner *planner, const Needs *needs, const Fragment *fragment,
                           const Expression *condition)
{
    return planner_dialect(planner, needs->backend)->misplaces_filters &&
           mentions_any(planner, condition, &fragment->doubtful);
}

/* A join puts the filters of each side over the elements of the other too. */
static bool would_misplace_any(Planner *planner, const Needs *needs, const Fragment *fragment,
                               const Expressions *filters)
{
    for (size_t i = 0; i < filters->count; i++) {
        if (would_misplace(planner, needs, fragment, filters->items[i])) {
            return true;
        }
    }
    return false;
}

Piece *fragment_join(const Context *context, const Piece *left, const Piece *right)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Pair pair;
    if (!pair_up(planner, left, right, &pair) ||
        (is_basic(planner, &pair.needs) && pair.left->has_sequence) ||
        would_misplace_any(planner, &pair.needs, pair.left, &pair.right->filters) ||
        would_misplace_any(planner, &pair.needs, pair.right, &pair.left->filters)) {
        return NULL;
    }
    Fragment joined = reopen(planner, pair.left, &pair.needs);
    if (pair.right->has_sequence || pair.right->has_scoped_filter) {
        LIST_PUSH(arena, &joined.elements, fragment_group(planner, pair.right));
        joined.is_compound = true;
    } else {
        LIST_APPEND(arena, &joined.elements, &pair.right->elements);
        LIST_APPEND(arena, &joined.filters, &pair.right->filters);
        joined.is_compound |= pair.right->is_compound;
    }
    joined.has_join |= joined.is_compound;
    joined.unsettled = pair.unsettled;
    if (!joined.has_sequence) {
        joined.seedable = slices_union(arena, &joined.seedable, &right->certain);
    }
    joined.doubtful = slices_union(arena, &joined.doubtful, &pair.right->doubtful);
    return fragment_piece(
        planner, &joined, slices_union(arena, &left->variables, &right->variables),
        slices_union(arena, &left->certain, &right->certain), estimate_join(left, right));
}

static Fragment followed_by(Planner *planner, const Pair *pair, PatternKind kind, Pattern *body)
{
    Fragment fragment = reopen(planner, pair->left, &pair->needs);
    Pattern *element = pattern_new(planner->arena, kind, (Span){0});
    element->body = body;
    LIST_PUSH(planner->arena, &fragment.elements, element);
    fragment.has_sequence = fragment.has_join = true;
    fragment.is_compound |= pair->right->is_compound || kind != PATTERN_OPTIONAL;
    fragment.doubtful = slices_union(planner->arena, &fragment.doubtful, &pair->right->doubtful);
    fragment.unsettled = pair->unsettled;
    return fragment;
}

/* Whether `right` hangs only on variables that `left` always binds. */
static bool is_well_designed(Arena *arena, const Piece *left, const Piece *right)
{
    Slices shared = slices_intersection(arena, &left->variables, &right->variables);
    return shared.count && slices_contain_all(&left->certain, &shared);
}

Piece *fragment_left_join(const Context *context, const Piece *left, const Piece *right,
                          const Expressions *conditions)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    Pair pair;
    /* Some stores take the filter in OPTIONAL { { P FILTER } } for the condition. */
    if (context->is_substituted || !pair_up(planner, left, right, &pair) ||
        pair.right->has_scoped_filter ||
        (planner_dialect(planner, pair.needs.backend)->fails_on_inner_joins &&
         (pair.right->is_compound || pair.right->has_sequence)) ||
        (is_basic(planner, &pair.needs) && !is_well_designed(arena, left, right))) {
        return NULL;
    }
    Fragment body = reopen(planner, pair.right, &pair.needs);
    Slices certain = slices_union(arena, &left->certain, &right->certain);
    Slices replaceable = {0};
    if (conditions->count + body.filters.count == 1) {
        replaceable = slices_union(arena, &pair.left->seedable, &body.seedable);
        replaceable = slices_difference(arena, &replaceable, &pair.unsettled);
    }
    for (size_t i = 0; i < conditions->count; i++) {
        Expression *condition = conditions->items[i];
        bool is_trusted = !would_misplace(planner, &pair.needs, &body, condition) &&
                          (!is_basic(planner, &pair.needs) ||
                           (expression_is_settled(planner, condition, &right->certain) &&
                            !expression_is_variable(condition)));
        if (!is_trusted || !(condition = fragment_expression(context, &pair.needs, condition))) {
            return NULL;
        }
        pair.unsettled =
            expression_unsettled(planner, conditions->items[i], &certain, &pair.unsettled);
        LIST_PUSH(arena, &body.filters,
                  weakness_hide_equality(planner, &pair.needs, condition, &replaceable));
    }
    Fragment joined = followed_by(planner, &pair, PATTERN_OPTIONAL, fragment_group(planner, &body));
    return fragment_piece(planner, &joined,
                          slices_union(arena, &left->variables, &right->variables), left->certain,
                          left->estimate);
}

Piece *fragment_minus(const Context *context, const Piece *left, const Piece *right)
{
    Planner *planner = context->planner;
    Pair pair;
    if (context->is_substituted || !pair_up(planner, left, right, &pair) ||
        is_basic(planner, &pair.needs)) {
        return NULL;
    }
    if (planner_dialect(planner, pair.needs.backend)->needs_certain_minus &&
        !(is_well_designed(planner->arena, left, right) &&
          is_well_designed(planner->arena, right, left))) {
        return NULL;
    }
    Fragment rest = followed_by(planner, &pair, PATTERN_MINUS, fragment_group(planner, pair.right));
    return fragment_piece(planner, &rest, left->variables, left->certain, left->estimate);
}

Piece *fragment_union(const Context *context, const Pieces *branches)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    const Fragment *first = NULL;
    for (size_t i = 0; i < branches->count && !first; i++) {
        first = branches->items[i]->fragment;
    }
    if (!first || !fragment_can_grow(planner) || is_basic(planner, &first->needs)) {
        return NULL;
    }
    Fragment all = {.needs = first->needs, .is_compound = true};
    Pattern *alternatives = pattern_new(arena, PATTERN_UNION, (Span){0});
    Slices variables = {0};
    Slices certain = branches->items[0]->certain;
    double estimate = 0;
    for (size_t i = 0; i < branches->count; i++) {
        const Piece *piece = branches->items[i];
        const Fragment *branch = fragment_for(planner, piece, &all.needs);
        if (!branch) {
            return NULL;
        }
        LIST_PUSH(arena, &alternatives->children, fragment_group(planner, branch));
        all.has_join |= branch->has_join;
        slices_add_all(arena, &all.doubtful, &branch->doubtful);
        Slices unsettled = fragment_unsettled(planner, piece);
        slices_add_all(arena, &all.unsettled, &unsettled);
        slices_add_all(arena, &variables, &piece->variables);
        certain = slices_intersection(arena, &certain, &piece->certain);
        estimate += piece->estimate;
    }
    LIST_PUSH(arena, &all.elements, alternatives);
    all.seedable = certain;
    return fragment_piece(planner, &all, variables, certain, estimate);
}

Piece *fragment_filter(const Context *context, const Piece *piece, Expression *condition)
{
    Planner *planner = context->planner;
    if (!piece->fragment || !fragment_can_grow(planner) ||
        would_misplace(planner, &piece->fragment->needs, piece->fragment, condition)) {
        return NULL;
    }
    Fragment filtered = *piece->fragment;
    bool is_settled = expression_is_settled(planner, condition, &piece->certain);
    if ((context->is_substituted && !is_settled) ||
        (is_basic(planner, &filtered.needs) &&
         (filtered.is_compound || !is_settled || expression_is_variable(condition))) ||
        !(condition = fragment_expression(context, &filtered.needs, condition))) {
        return NULL;
    }
    if (filtered.query) {
        filtered = reopen(planner, &filtered, &filtered.needs);
    }
    Slices replaceable = slices_difference(planner->arena, &filtered.seedable, &filtered.unsettled);
    filtered.filters.capacity = 0;
    LIST_PUSH(planner->arena, &filtered.filters,
              weakness_hide_equality(planner, &filtered.needs, condition, &replaceable));
    filtered.has_scoped_filter |= !is_settled;
    return fragment_piece(planner, &filtered, piece->variables, piece->certain,
                          piece->estimate / 2 + 0.5);
}

Piece *fragment_extend(const Context *context, const Piece *piece, Slice variable,
                       Expression *value)
{
    Planner *planner = context->planner;
    Arena *arena = planner->arena;
    if (!piece->fragment || !fragment_can_grow(planner) || context->is_substituted) {
        return NULL;
    }
    Needs needs = piece->fragment->needs;
    Pattern *bind = pattern_new(arena, PATTERN_BIND, (Span){0});
    bind->name = term_variable(variable);
    bool is_left_to_us = is_basic(planner, &needs) && !expression_traits(value).has_extension;
    if (is_left_to_us || !(bind->expression = fragment_expression(context, &needs, value))) {
        return NULL;
    }
    Fragment extended = reopen(planner, piece->fragment, &needs);
    LIST_PUSH(arena, &extended.elements, bind);
    extended.has_sequence = extended.is_compound = true;
    Slices unsettled = fragment_unsettled(planner, piece);
    extended.unsettled = expression_unsettled(planner, value, &piece->certain, &unsettled);
    Slices added = {&variable, 1, 0};
    Slices certain = piece->certain;
    if (expression_is_certain(value, &certain)) {
        certain = slices_union(arena, &certain, &added);
    } else {
        extended.doubtful = slices_union(arena, &extended.doubtful, &added);
    }
    return fragment_piece(planner, &extended, slices_union(arena, &piece->variables, &added),
                          certain, piece->estimate);
}
