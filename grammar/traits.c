#include "grammar/traits.h"

#include "grammar/walk.h"
#include "rdf/vocabulary.h"

typedef struct {
    bool any;
    bool counts_distinct_rows;
} Aggregates;

static bool note_aggregate(void *context, Expression *expression)
{
    Aggregates *found = context;
    if (expression->kind == EXPRESSION_AGGREGATE) {
        found->any = true;
        found->counts_distinct_rows |= expression->is_distinct && !expression->arguments.count;
    }
    return true;
}

static bool skip_pattern(void *context, Pattern *pattern)
{
    (void)context;
    (void)pattern;
    return false;
}

static Aggregates find_aggregates(const Query *query)
{
    Aggregates found = {0};
    walk_query(&(Walker){.pattern = skip_pattern, .expression = note_aggregate, .context = &found},
               (Query *)query);
    return found;
}

bool query_is_grouped(const Query *query)
{
    return query->group_by.count > 0 || find_aggregates(query).any;
}

bool query_counts_distinct_rows(const Query *query)
{
    return find_aggregates(query).counts_distinct_rows;
}

bool expression_is_extension(const Expression *expression)
{
    return expression->kind == EXPRESSION_CALL &&
           !slice_starts_with(expression->term.value, SLICE(XSD)) &&
           !slice_starts_with(expression->term.value, SLICE(DQ));
}

static bool note_traits(void *context, Expression *expression)
{
    Traits *traits = context;
    traits->has_exists |= expression->kind == EXPRESSION_EXISTS;
    traits->has_extension |= expression_is_extension(expression);
    traits->is_volatile |=
        expression->kind == EXPRESSION_BUILTIN && builtin_info(expression->builtin)->is_volatile;
    return true;
}

static bool note_minus(void *context, Pattern *pattern)
{
    Traits *traits = context;
    traits->has_minus |= pattern->kind == PATTERN_MINUS;
    return true;
}

Traits expression_traits(const Expression *expression)
{
    Traits traits = {0};
    walk_expression(&(Walker){.pattern = note_minus, .expression = note_traits, .context = &traits},
                    (Expression *)expression);
    return traits;
}

Traits pattern_traits(const Pattern *pattern)
{
    Traits traits = {0};
    walk_pattern(&(Walker){.pattern = note_minus, .expression = note_traits, .context = &traits},
                 (Pattern *)pattern);
    return traits;
}

bool path_can_be_empty(const Path *path)
{
    size_t empty_steps = 0;
    for (size_t i = 0; i < path->steps.count; i++) {
        empty_steps += path_can_be_empty(path->steps.items[i]);
    }
    return path->kind == PATH_ZERO_OR_ONE || path->kind == PATH_ZERO_OR_MORE ||
           (path->kind == PATH_SEQUENCE ? empty_steps == path->steps.count : empty_steps > 0);
}
