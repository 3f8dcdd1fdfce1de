#include "rewrite/algebra/select.h"

#include "grammar/traits.h"
#include "rewrite/algebra/filter.h"
#include "rewrite/algebra/grouping.h"
#include "rewrite/algebra/join.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/prepare.h"
#include "rewrite/remote/select.h"

/* Whether a clause after WHERE reads data, or must be evaluated anew for each version. */
static bool depends_on_member(const Query *query)
{
    Query clauses = *query;
    clauses.where = NULL;
    Traits traits = pattern_traits(&(Pattern){.kind = PATTERN_SUBQUERY, .query = &clauses});
    return traits.has_exists || traits.is_volatile;
}

static Subplan *select_grouped(const Context *context, Subplan *where, Query query)
{
    Planner *planner = context->planner;
    if (query_counts_distinct_rows(&query)) {
        /* Our own variables must not tell two rows apart. */
        Slices visible = prepare_visible_variables(planner, query.where);
        where = subplan_project(context, where, &visible, DUPLICATES_KEPT);
    }
    Slices keys = context_keys_in(context, where);
    /* Each version has groups of its own, but the store would group all of them together. */
    Subplan *fused = keys.count ? NULL : remote_select(context, where, &query);
    if (fused) {
        return fused;
    }
    Subplan *groups = grouping_apply(context, where, &query, &keys);
    for (size_t i = 0; i < query.having.count; i++) {
        groups = subplan_filter(context, groups, query.having.items[i]);
    }
    if (query.values) {
        groups = subplan_join(context, groups, subplan_table(planner, query.values));
    }
    return modifiers_apply(context, groups, &query, &keys);
}

Subplan *subplan_select(const Context *context, Subplan *where, const Query *query)
{
    Planner *planner = context->planner;
    Query rest = *query;
    rest.projection = projection_without_repeats(planner->arena, &query->projection);
    if (depends_on_member(query)) {
        where = context_align(context, where, NULL);
    }
    if (query_is_grouped(query)) {
        return select_grouped(context, where, rest);
    }
    /* Without groups, HAVING is a filter and VALUES a join, which may go to the store as such. */
    for (size_t i = 0; i < query->having.count; i++) {
        where = subplan_filter(context, where, query->having.items[i]);
    }
    if (query->values) {
        where = subplan_join(context, subplan_table(planner, query->values), where);
    }
    rest.having = (Expressions){0};
    rest.values = NULL;
    return subplan_select_ungrouped(context, where, &rest);
}
