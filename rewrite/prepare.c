#include "rewrite/prepare.h"

#include "grammar/traits.h"
#include "grammar/variables.h"
#include "grammar/walk.h"

#include <inttypes.h>

/* The role of a user's variable that was renamed to keep it inside its subquery. */
#define SEALED_ROLE "inner"

/* Sets of variables are searched from the start, which only pays while they are small. */
enum {
    MOST_VARIABLES = 1000
};

typedef struct {
    Planner *planner;
    Map names; /* Old name to new, as a Slice. */
    const Set *kept;
} Renaming;

static void choose_hidden_stem(Planner *planner, const Query *query)
{
    Set variables = {0};
    query_add_mentioned(planner->arena, query, &variables);
    uint64_t digest = 0;
    bool is_taken = false;
    for (size_t i = 0; i < variables.members.count; i++) {
        is_taken |= slice_starts_with(variables.members.items[i], SLICE("_"));
        digest = digest * 31 + slice_hash(variables.members.items[i]);
    }
    planner->hidden_stem =
        is_taken ? arena_format(planner->arena, "_%" PRIx64 "_", digest) : SLICE("_");
}

/* What is inside SERVICE is the other endpoint's business. */
static bool is_local(void *context, Pattern *pattern)
{
    (void)context;
    return pattern->kind != PATTERN_SERVICE;
}

static bool spell_out_star(void *context, Query *query)
{
    Planner *planner = context;
    Set variables = {0};
    if (query->is_star) {
        query_add_projected(planner->arena, query, &variables);
    }
    for (size_t i = 0; i < variables.members.count; i++) {
        Slice name = variables.members.items[i];
        if (query->form == QUERY_DESCRIBE) {
            LIST_PUSH(planner->arena, &query->described, term_variable(name));
        } else {
            LIST_PUSH(planner->arena, &query->projection, (Assignment){.variable = name});
        }
    }
    query->is_star = false;
    return true;
}

static Slice renamed(Renaming *renaming, Slice name, const char *role)
{
    Slice *known = map_get(&renaming->names, name);
    if (!known) {
        known = ARENA_NEW(renaming->planner->arena, Slice);
        *known = planner_new_variable(renaming->planner, role);
        map_put(renaming->planner->arena, &renaming->names, name, known);
    }
    return *known;
}

static void rename_blank(Renaming *renaming, Term *term)
{
    Slice base = renaming->planner->query->blank_base;
    if (term->kind == TERM_BLANK) {
        *term = term_variable(renamed(renaming, term->value, "b"));
    } else if (term->kind == TERM_IRI && base.length && slice_starts_with(term->value, base)) {
        /* From here on a blank node is a constant, which is matched by its stored IRI. */
        *term = term_blank(slice_drop(term->value, base.length));
    }
}

static bool rename_blanks(void *context, Pattern *pattern)
{
    rename_blank(context, &pattern->subject);
    for (size_t i = 0; i < pattern->triples.count; i++) {
        rename_blank(context, &pattern->triples.items[i].subject);
        rename_blank(context, &pattern->triples.items[i].object);
    }
    return is_local(context, pattern);
}

static void rename_unless_kept(void *context, Slice *name)
{
    Renaming *renaming = context;
    if (!set_contains(renaming->kept, *name)) {
        *name = renamed(renaming, *name, SEALED_ROLE);
    }
}

static bool seal_subquery(void *context, Query *query)
{
    Planner *planner = context;
    Set projected = {0};
    query_add_projected(planner->arena, query, &projected);
    Renaming renaming = {.planner = planner, .kept = &projected};
    walk_query(&(Walker){.variable = rename_unless_kept, .context = &renaming}, query);
    return planner_ok(planner);
}

/* EXISTS substitutes its row everywhere, but a variable that a subquery does not project is another
 * variable than one of the same name outside. */
static bool seal_exists(void *context, Expression *expression)
{
    walk_pattern(&(Walker){.query = seal_subquery, .pattern = is_local, .context = context},
                 expression->pattern);
    return expression->kind != EXPRESSION_EXISTS;
}

static void count_variable(void *context, Slice *name)
{
    Planner *planner = context;
    size_t *count = map_get(&planner->occurrences, *name);
    if (!count) {
        count = ARENA_NEW(planner->arena, size_t);
        map_put(planner->arena, &planner->occurrences, *name, count);
    }
    ++*count;
}

Slices prepare_visible_variables(Planner *planner, const Pattern *pattern)
{
    Set bindable = {0};
    pattern_add_bindable(planner->arena, pattern, &bindable);
    Slices visible = {0};
    for (size_t i = 0; i < bindable.members.count; i++) {
        Slice name = bindable.members.items[i];
        Slice role = slice_drop(name, planner->hidden_stem.length);
        if (!planner_is_hidden(planner, name) || slice_starts_with(role, SLICE(SEALED_ROLE))) {
            LIST_PUSH(planner->arena, &visible, name);
        }
    }
    return visible;
}

static void count_visible(Planner *planner, const Pattern *pattern)
{
    Slices visible = prepare_visible_variables(planner, pattern);
    for (size_t i = 0; i < visible.count; i++) {
        count_variable(planner, &visible.items[i]);
    }
}

/* A delta compares whole solutions, which is a use of each variable. */
static bool count_delta(void *context, Pattern *pattern)
{
    if (pattern->kind == PATTERN_ADDED || pattern->kind == PATTERN_REMOVED) {
        count_visible(context, pattern->body);
    }
    return true;
}

/* So does COUNT(DISTINCT *). */
static bool count_distinct_star(void *context, Query *query)
{
    if (query_counts_distinct_rows(query)) {
        count_visible(context, query->where);
    }
    return true;
}

typedef struct {
    Planner *planner;
    size_t now_count;
} Calls;

static bool note_call(void *context, Expression *expression)
{
    Calls *calls = context;
    bool is_builtin = expression->kind == EXPRESSION_BUILTIN;
    calls->now_count += is_builtin && expression->builtin == BUILTIN_NOW;
    calls->planner->calls_iri |= is_builtin && expression->builtin == BUILTIN_IRI;
    if (expression_is_extension(expression) ||
        (is_builtin && builtin_info(expression->builtin)->is_volatile)) {
        calls->planner->plan->is_repeatable = false;
    }
    return true;
}

/* The steps of a sequence are joined by variables of ours. */
static size_t count_step_variables(const Path *path)
{
    size_t count = path && path->kind == PATH_SEQUENCE ? path->steps.count - 1 : 0;
    for (size_t i = 0; path && i < path->steps.count; i++) {
        count += count_step_variables(path->steps.items[i]);
    }
    return count;
}

static bool note_step_variables(void *context, Pattern *pattern)
{
    size_t *count = context;
    for (size_t i = 0; i < pattern->triples.count && *count <= MOST_VARIABLES; i++) {
        *count += count_step_variables(pattern->triples.items[i].path);
    }
    return is_local(context, pattern);
}

static void check_variable_count(Planner *planner, Query *query)
{
    size_t count = planner->occurrences.count;
    walk_query(&(Walker){.pattern = note_step_variables, .context = &count}, query);
    if (count > MOST_VARIABLES) {
        planner_fail(planner, ERROR_LIMIT, (Span){0},
                     "the query has more than %d variables, blank nodes and steps of paths",
                     MOST_VARIABLES);
    }
}

void prepare_query(Planner *planner, Query *query)
{
    choose_hidden_stem(planner, query);
    walk_query(&(Walker){.query = spell_out_star, .pattern = is_local, .context = planner}, query);
    walk_query(&(Walker){.expression = seal_exists, .pattern = is_local, .context = planner},
               query);
    walk_query(&(Walker){.pattern = rename_blanks, .context = &(Renaming){.planner = planner}},
               query);
    walk_query(&(Walker){.query = count_distinct_star,
                         .pattern = count_delta,
                         .variable = count_variable,
                         .context = planner},
               query);
    Calls calls = {.planner = planner};
    walk_query(&(Walker){.expression = note_call, .context = &calls}, query);
    planner->calls_now_twice = calls.now_count > 1;
    check_variable_count(planner, query);
}

size_t prepare_occurrences(const Planner *planner, Slice variable)
{
    const size_t *count = map_get(&planner->occurrences, variable);
    return count ? *count : SIZE_MAX;
}

void prepare_add_occurrence(Planner *planner, Slice variable)
{
    size_t *count = map_get(&planner->occurrences, variable);
    if (count) {
        ++*count;
    }
}
