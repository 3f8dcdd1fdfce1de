#include "rewrite/patterns/default_scope.h"

#include "grammar/traits.h"
#include "grammar/walk.h"
#include "rewrite/algebra/select.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/named_graphs.h"
#include "rewrite/patterns/block.h"
#include "rewrite/patterns/graph.h"
#include "rewrite/patterns/group.h"
#include "rewrite/patterns/pattern.h"

typedef struct {
    Arena *arena;
    const Pattern *outside; /* The first pattern that is in no block. */
    Patterns blocks;
    bool has_archive_block; /* DATASET, CHANGES, ADDED or REMOVED. */
} QueryOutline;

static bool note_pattern(void *context, Pattern *pattern)
{
    QueryOutline *outline = context;
    if ((pattern->kind == PATTERN_TRIPLES || pattern->kind == PATTERN_RECORD) &&
        !outline->outside) {
        outline->outside = pattern;
    }
    if (pattern->selector || pattern->kind == PATTERN_GRAPH || pattern->kind == PATTERN_CHANGE) {
        LIST_PUSH(outline->arena, &outline->blocks, pattern);
        outline->has_archive_block |= pattern->selector != NULL;
        return false;
    }
    return pattern->kind != PATTERN_SERVICE;
}

static QueryOutline outline_query(Planner *planner)
{
    QueryOutline outline = {.arena = planner->arena};
    walk_query(&(Walker){.pattern = note_pattern, .context = &outline}, (Query *)planner->query);
    return outline;
}

/* Whether the FROM DATASET clauses each name one version, of different datasets. */
static bool are_merged(const Planner *planner, const ScopeMembers *members)
{
    const FromClauses *clauses = &planner->query->from;
    for (size_t i = 0; i < clauses->count; i++) {
        const From *from = &clauses->items[i];
        TRY(from->kind != FROM_DATASET || selector_names_one_version(from->selector));
    }
    for (size_t i = 0; i < members->count; i++) {
        for (size_t j = 0; j < i; j++) {
            TRY(members->items[i].dataset != members->items[j].dataset);
        }
    }
    return true;
}

/* Those of the version that the options chose. As in SPARQL, a query that has FROM or FROM NAMED
 * has no named graph but those that it lists. */
static const NamedGraphs *find_chosen_graphs(Planner *planner)
{
    NamedGraphs *graphs = named_graphs_of_options(planner);
    if (graphs) {
        graphs->is_listed =
            scope_has_from(planner, FROM_DEFAULT) || scope_has_from(planner, FROM_NAMED);
    }
    return graphs;
}

/* The named graphs of all the members; NULL if none has any. */
static const NamedGraphs *merge_named_graphs(Planner *planner, const ScopeMembers *members)
{
    NamedGraphs *all = NULL;
    for (size_t i = members->count; i-- > 0;) {
        NamedGraphs *graphs =
            named_graphs_new(planner, &(Family){&members->items[i], 1, NULL}, SIDE_AFTER);
        if (graphs) {
            graphs->is_listed = scope_has_from(planner, FROM_NAMED);
            graphs->next = all;
            all = graphs;
        }
    }
    return all;
}

static const View *view_of_from(const Context *context, const From *from)
{
    Planner *planner = context->planner;
    if (!context->graphs) {
        return view_of_named_graph(planner, from->graph, from->span);
    }
    Term name = term_iri(from->graph);
    const View *view = named_graphs_find_virtual(planner, context->graphs, from->graph, from->span);
    return view ? view : view_of_graph(planner, context->graphs, &name);
}

static const View *merge_from_clauses(const Context *context, const ScopeMembers *members)
{
    Planner *planner = context->planner;
    Views views = {0};
    for (size_t i = 0; i < members->count; i++) {
        LIST_PUSH(planner->arena, &views,
                  view_of_family(planner, &(Family){&members->items[i], 1, NULL}, SIDE_AFTER));
    }
    for (size_t i = 0; i < planner->query->from.count; i++) {
        const From *from = &planner->query->from.items[i];
        if (from->kind == FROM_DEFAULT) {
            LIST_PUSH(planner->arena, &views, view_of_from(context, from));
        }
    }
    return view_merge(planner, &views);
}

/* Either one graph, or members on each of which the WHERE clause is evaluated alone. */
typedef struct {
    const View *view;
    const NamedGraphs *graphs; /* Beside `view`, if they are not those of the context. */
    ScopeMembers members;
} Scope;

static Scope scope_of_from_clauses(const Context *context)
{
    Planner *planner = context->planner;
    bool has_graphs = scope_has_from(planner, FROM_DEFAULT);
    bool has_datasets = scope_has_from(planner, FROM_DATASET);
    if (!has_graphs && !has_datasets && scope_has_from(planner, FROM_CHANGES)) {
        return (Scope){.members = scope_from_clauses(planner, FROM_CHANGES)};
    }
    ScopeMembers members = scope_from_clauses(planner, FROM_DATASET);
    if (are_merged(planner, &members) && (members.count || has_graphs || !has_datasets)) {
        return (Scope){.view = merge_from_clauses(context, &members),
                       .graphs = merge_named_graphs(planner, &members)};
    }
    if (has_graphs) {
        planner_fail(planner, ERROR_QUERY, planner->query->from.items[0].span,
                     "a plain FROM can be merged only with FROM DATASET clauses that each name one "
                     "version of another dataset; use GRAPH to join it with several");
    }
    return (Scope){.members = members};
}

static bool chooses_scope(const Planner *planner)
{
    return planner->options->version || scope_has_from(planner, FROM_DEFAULT) ||
           scope_has_from(planner, FROM_DATASET) || scope_has_from(planner, FROM_CHANGES);
}

static Scope find_default_scope(const Context *context)
{
    Planner *planner = context->planner;
    const RewriteOptions *options = planner->options;
    const FromClauses *clauses = &planner->query->from;
    bool has_only_named = true;
    for (size_t i = 0; i < clauses->count; i++) {
        has_only_named &= clauses->items[i].kind == FROM_NAMED;
    }
    if (context->graphs && clauses->count == 0) {
        return (Scope){.view = view_of_default_graph(planner, context->graphs)};
    }
    /* FROM NAMED alone leaves the default graph empty, except in a dataset that has no other. */
    if (options->version && !context->graphs && has_only_named) {
        const View *view = view_of_version(planner, options->dataset, options->version);
        return (Scope){.view = view_edit(planner, view, options->overlay, (Term){0})};
    }
    if (clauses->count) {
        return scope_of_from_clauses(context);
    }
    if (!planner->query->is_diachron) {
        return (Scope){.view = view_of_live_graph(planner, 0, (Term){0})};
    }
    return (Scope){.members = scope_versions(planner, NULL, NULL)};
}

static Subplan *plan_on_scope(const Context *context, Scope scope, const Pattern *group)
{
    if (scope.view) {
        return plan_group_on(context, scope.view, group);
    }
    Pattern block = {.kind = PATTERN_DATASET, .body = (Pattern *)group};
    return plan_members(context, &scope.members, &block, plan_on_family);
}

typedef struct {
    Planner *planner;
    Patterns binds;
    bool is_per_row;
} Lifting;

static void lift_from(Lifting *lifting, Expression *expression, bool is_per_row);

static bool lift_exists(void *context, Expression *expression)
{
    Lifting *lifting = context;
    Planner *planner = lifting->planner;
    if (expression->kind == EXPRESSION_AGGREGATE && expression->arguments.count) {
        bool was_per_row = lifting->is_per_row;
        lift_from(lifting, expression->arguments.items[0], true);
        lifting->is_per_row = was_per_row;
        return false;
    }
    if (expression->kind != EXPRESSION_EXISTS) {
        return true;
    }
    if (lifting->is_per_row) {
        Pattern *bind = pattern_new(planner->arena, PATTERN_BIND, expression->span);
        bind->name = term_variable(planner_new_variable(planner, "exists"));
        bind->expression = ARENA_NEW(planner->arena, Expression);
        *bind->expression = *expression;
        *expression = *expression_term(planner->arena, bind->name);
        LIST_PUSH(planner->arena, &lifting->binds, bind);
    } else {
        /* A group mixes members, so the test holds if it does in any. */
        Pattern *block = pattern_new(planner->arena, PATTERN_DATASET, expression->span);
        block->body = expression->pattern;
        expression->pattern = pattern_group(planner->arena, block);
    }
    return false;
}

static void lift_from(Lifting *lifting, Expression *expression, bool is_per_row)
{
    lifting->is_per_row = is_per_row;
    walk_expression(&(Walker){.expression = lift_exists, .context = lifting}, expression);
}

/* An EXISTS in a later clause reads the same member as the row that it is asked about. It is
 * therefore made a BIND after the WHERE clause, before the members are put together. */
static const Pattern *where_with_later_tests(Planner *planner, Query *query)
{
    Lifting lifting = {.planner = planner};
    bool is_per_row = !query_is_grouped(query);
    for (size_t i = 0; i < query->group_by.count; i++) {
        lift_from(&lifting, query->group_by.items[i].expression, true);
    }
    for (size_t i = 0; i < query->projection.count; i++) {
        lift_from(&lifting, query->projection.items[i].expression, is_per_row);
    }
    for (size_t i = 0; i < query->having.count; i++) {
        lift_from(&lifting, query->having.items[i], is_per_row);
    }
    for (size_t i = 0; i < query->order_by.count; i++) {
        lift_from(&lifting, query->order_by.items[i].expression, is_per_row);
    }
    if (lifting.binds.count == 0) {
        return query->where;
    }
    Pattern *group = pattern_group(planner->arena, query->where);
    LIST_APPEND(planner->arena, &group->children, &lifting.binds);
    return group;
}

/* A name that nothing reads must still be known. */
static void check_from_clauses(const Context *context)
{
    Planner *planner = context->planner;
    scope_from_clauses(planner, FROM_DATASET);
    scope_from_clauses(planner, FROM_CHANGES);
    for (size_t i = 0; i < planner->query->from.count; i++) {
        const From *from = &planner->query->from.items[i];
        if (!from->selector) {
            named_graphs_find_virtual(planner, context->graphs, from->graph, from->span);
        }
    }
}

typedef struct {
    const Catalog *catalog;
    bool is_found;
} GraphSearch;

static bool note_graph(void *context, Pattern *pattern)
{
    GraphSearch *search = context;
    if (pattern->kind == PATTERN_GRAPH) {
        const Dataset *dataset = NULL;
        search->is_found |= pattern->name.kind == TERM_VARIABLE ||
                            (!slice_equal(pattern->name.value, SLICE(DICTIONARY_ALIAS)) &&
                             !catalog_lookup_graph(search->catalog, pattern->name.value, &dataset));
    }
    return !pattern->selector && pattern->kind != PATTERN_SERVICE;
}

/* Whether a GRAPH outside every block reads the named graphs of a FROM DATASET clause. */
static bool reads_graphs_of_from(Planner *planner)
{
    GraphSearch search = {.catalog = planner->options->catalog};
    walk_query(&(Walker){.pattern = note_graph, .context = &search}, (Query *)planner->query);
    TRY(search.is_found);
    ScopeMembers members = scope_from_clauses(planner, FROM_DATASET);
    for (size_t i = 0; i < members.count; i++) {
        if (members.items[i].dataset->has_named_graphs) {
            return true;
        }
    }
    /* A range without a version has no graph, and must not fall back on the live ones. */
    for (size_t i = 0; i < planner->query->from.count && members.count == 0; i++) {
        const From *from = &planner->query->from.items[i];
        const Dataset *dataset =
            from->kind == FROM_DATASET
                ? catalog_find_dataset(search.catalog, from->selector->dataset.text, &(Error){0})
                : NULL;
        if (dataset && dataset->has_named_graphs) {
            return true;
        }
    }
    return false;
}

Subplan *plan_solutions(Planner *planner, Query *query)
{
    Context context = {.planner = planner, .graphs = find_chosen_graphs(planner)};
    QueryOutline outline = outline_query(planner);
    bool needs_scope = outline.outside;
    if (!needs_scope && reads_graphs_of_from(planner)) {
        ScopeMembers members = scope_from_clauses(planner, FROM_DATASET);
        needs_scope = !members.count || !are_merged(planner, &members);
        /* Of one merged RDF dataset, no default graph is needed. */
        context.graphs = needs_scope ? context.graphs : merge_named_graphs(planner, &members);
    }
    if (!needs_scope) {
        check_from_clauses(&context);
        return subplan_select(&context, plan_group(&context, query->where), query);
    }
    if (outline.outside && outline.has_archive_block && !chooses_scope(planner)) {
        planner_fail(planner, ERROR_QUERY, outline.outside->span,
                     "this pattern is outside every block, so it has no version to read; move it "
                     "into a DATASET block, add FROM DATASET, or put it in GRAPH to read the "
                     "store's own data");
    }
    Scope scope = find_default_scope(&context);
    context.view = scope.view;
    context.graphs = scope.graphs ? scope.graphs : context.graphs;
    const Pattern *where = scope.view ? query->where : where_with_later_tests(planner, query);
    return subplan_select(&context, plan_on_scope(&context, scope, where), query);
}

static Subplan *plan_on_block_scope(const Context *context, const Pattern *block,
                                    const Pattern *group)
{
    Planner *planner = context->planner;
    Scope scope = {0};
    if (block->kind == PATTERN_GRAPH) {
        return plan_graph(
            context,
            &(Pattern){.kind = PATTERN_GRAPH, .name = block->name, .body = (Pattern *)group});
    }
    if (block->kind == PATTERN_DATASET) {
        scope.members = scope_versions(planner, block->selector, block->under);
    } else if (block->kind == PATTERN_ADDED || block->kind == PATTERN_REMOVED) {
        scope.members = scope_deltas(planner, block->selector, block->under);
    } else {
        scope.members = scope_change_sets(planner, block->selector);
    }
    for (size_t i = 0; i < scope.members.count && block->kind == PATTERN_REMOVED; i++) {
        scope.members.items[i].state = scope.members.items[i].before;
    }
    return plan_on_scope(context, scope, group);
}

Subplan *plan_description(Planner *planner, const Pattern *group)
{
    Context context = {.planner = planner, .graphs = find_chosen_graphs(planner)};
    QueryOutline outline = outline_query(planner);
    if (outline.outside || outline.blocks.count == 0 || chooses_scope(planner)) {
        return plan_on_scope(&context, find_default_scope(&context), group);
    }
    Subplans branches = {0};
    for (size_t i = 0; i < outline.blocks.count; i++) {
        LIST_PUSH(planner->arena, &branches,
                  plan_on_block_scope(&context, outline.blocks.items[i], group));
    }
    return subplan_concatenate(&context, &branches);
}
