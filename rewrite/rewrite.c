#include "rewrite/rewrite.h"

#include "base/set.h"
#include "grammar/prefixes.h"
#include "grammar/prescan.h"
#include "grammar/traits.h"
#include "rewrite/algebra/modifiers.h"
#include "rewrite/algebra/node.h"
#include "rewrite/algebra/union.h"
#include "rewrite/match/match.h"
#include "rewrite/pass_through.h"
#include "rewrite/patterns/default_scope.h"
#include "rewrite/patterns/pattern.h"
#include "rewrite/prepare.h"
#include "rewrite/remote/clause.h"
#include "rewrite/remote/request.h"

static void project(Arena *arena, Query *query, const Term *term)
{
    if (term->kind == TERM_VARIABLE) {
        LIST_PUSH(arena, &query->projection, (Assignment){.variable = term->value});
    }
}

/* Of a grouped query, only the keys can be projected; any other variable is unbound. */
static void keep_only_keys(Query *query)
{
    size_t kept = 0;
    for (size_t i = 0; i < query->projection.count; i++) {
        for (size_t j = 0; j < query->group_by.count; j++) {
            if (slice_equal(query->projection.items[i].variable,
                            query->group_by.items[j].variable)) {
                query->projection.items[kept++] = query->projection.items[i];
                break;
            }
        }
    }
    query->projection.count = kept;
}

static Subplan *plan_projected(Planner *planner, Query *query)
{
    if (query_is_grouped(query)) {
        keep_only_keys(query);
    }
    return plan_solutions(planner, query);
}

static PlanNode *plan_select(Planner *planner, Query *query)
{
    Subplan *subplan = plan_solutions(planner, query);
    planner->whole_query = subplan;
    return subplan_node(planner, subplan);
}

static PlanNode *plan_ask(Planner *planner, Query *query)
{
    bool has_modifiers = query->limit != NO_LIMIT || query->offset || query_is_grouped(query);
    query->limit = query->limit ? 1 : 0;
    query->order_by = (OrderConditions){0};
    Subplan *subplan = plan_solutions(planner, query);
    /* Only the WHERE clause goes into an ASK, so anything more is asked as a SELECT. */
    if (!subplan->remote || !subplan->remote->query || has_modifiers) {
        return subplan_node(planner, subplan);
    }
    PlanNode *node = ARENA_NEW(planner->arena, PlanNode);
    node->kind = PLAN_REQUEST;
    node->request = request_ask(planner, subplan);
    return node;
}

static PlanNode *graph_node(Planner *planner, PlanKind kind, Subplan *input)
{
    static const Slice columns[] = {SLICE_INIT("subject"), SLICE_INIT("predicate"),
                                    SLICE_INIT("object")};
    PlanNode *node = node_over(planner, kind, input);
    node->variables = node->always_bound = (Slices){(Slice *)columns, 3, 0};
    return node;
}

static PlanNode *plan_construct(Planner *planner, Query *query)
{
    for (size_t i = 0; i < query->template.count; i++) {
        project(planner->arena, query, &query->template.items[i].subject);
        project(planner->arena, query, &query->template.items[i].predicate);
        project(planner->arena, query, &query->template.items[i].object);
    }
    PlanNode *node = graph_node(planner, PLAN_CONSTRUCT, plan_projected(planner, query));
    node->template = query->template;
    return node;
}

static Subplan *plan_triples_to_describe(const Context *context)
{
    Arena *arena = context->planner->arena;
    TriplePattern *triple = ARENA_NEW(arena, TriplePattern);
    triple->subject = new_variable_term(context, "s");
    triple->predicate = new_variable_term(context, "p");
    triple->object = new_variable_term(context, "o");
    Slices columns = atoms_variables(arena,
                                     &(Atom){.subject = triple->subject,
                                             .predicate = triple->predicate,
                                             .object = triple->object},
                                     1);
    Subplan *triples =
        plan_description(context->planner, pattern_group(arena, pattern_triples(arena, triple, 1)));
    return subplan_project(context, triples, &columns, DUPLICATES_KEPT);
}

static PlanNode *plan_describe(Planner *planner, Query *query)
{
    Arena *arena = planner->arena;
    Context context = {.planner = planner};
    Subplans resources = {0};
    for (size_t i = 0; i < query->described.count; i++) {
        const Term *term = &query->described.items[i];
        project(arena, query, term);
        if (term->kind == TERM_IRI) {
            LIST_PUSH(arena, &resources, subplan_row(planner, planner->hidden_stem, *term));
        }
    }
    Subplan *triples = plan_triples_to_describe(&context);
    if (query->projection.count) {
        LIST_PUSH(arena, &resources, plan_projected(planner, query));
    }
    PlanNode *node = graph_node(planner, PLAN_DESCRIBE, subplan_concatenate(&context, &resources));
    LIST_PUSH(arena, &node->inputs, subplan_node(planner, triples));
    return node;
}

static const struct {
    Shape shape;
    PlanNode *(*plan)(Planner *planner, Query *query);
} FORMS[] = {
    [QUERY_SELECT] = {SHAPE_SOLUTIONS, plan_select},
    [QUERY_ASK] = {SHAPE_BOOLEAN, plan_ask},
    [QUERY_CONSTRUCT] = {SHAPE_GRAPH, plan_construct},
    [QUERY_DESCRIBE] = {SHAPE_GRAPH, plan_describe},
};

static void add_prefixes(Arena *arena, Prefixes *prefixes, Set *names, const Prefixes *more)
{
    for (size_t i = 0; i < more->count; i++) {
        if (set_add(arena, names, more->items[i].name)) {
            LIST_PUSH(arena, prefixes, more->items[i]);
        }
    }
}

static Prefixes gather_prefixes(Arena *arena, const Query *query, const RewriteOptions *options)
{
    Set names = {0};
    Prefixes prefixes = {0};
    add_prefixes(arena, &prefixes, &names, &query->prefixes);
    add_prefixes(arena, &prefixes, &names, &options->parse.prefixes);
    add_prefixes(arena, &prefixes, &names, &PREDECLARED_PREFIXES);
    return prefixes;
}

/* The protocol's graph parameters take the place of the query's own FROM clauses. */
static void apply_protocol_graphs(Arena *arena, Query *query, const RewriteOptions *options)
{
    if (options->default_graphs.count || options->named_graphs.count) {
        query->from = (FromClauses){0};
        clause_add_from(arena, query, FROM_DEFAULT, &options->default_graphs);
        clause_add_from(arena, query, FROM_NAMED, &options->named_graphs);
    }
}

Plan *rewrite_query(Arena *arena, Query *query, const RewriteOptions *options, Error *error)
{
    Plan *plan = ARENA_NEW(arena, Plan);
    plan->shape = FORMS[query->form].shape;
    plan->base = query->base;
    plan->prefixes = query->prefixes;
    plan->is_repeatable = true;
    Planner planner = {.arena = arena,
                       .error = error,
                       .options = options,
                       .query = query,
                       .plan = plan,
                       .plan_group = plan_group,
                       .match_atom = match_one};
    planner.prefixes = gather_prefixes(arena, query, options);
    apply_protocol_graphs(arena, query, options);
    prepare_query(&planner, query);
    if (planner_ok(&planner)) {
        plan->root = FORMS[query->form].plan(&planner, query);
    }
    return planner_ok(&planner) ? plan : NULL;
}

Plan *rewrite_text(Arena *arena, Slice text, const RewriteOptions *options, Error *error)
{
    Prescan prescan = prescan_text(text);
    ParseOptions parse = options->parse;
    parse.prescan = &prescan;
    Query *query = parse_query(arena, text, &parse, error);
    if (query && (query->is_diachron || options->dataset || options->push_down == PUSH_DOWN_NONE)) {
        return rewrite_query(arena, query, options, error);
    }
    /* A text that we cannot parse may still be right in its store's dialect. */
    if (!query && (error->kind != ERROR_QUERY || prescan.has_diachron || !prescan.has_form ||
                   options->parse.is_diachron || options->dataset)) {
        return NULL;
    }
    /* The store knows no virtual graph, and which services may be called is for us to check. */
    if (prescan.has_service || names_virtual_graph(arena, text, query, options)) {
        return query ? rewrite_query(arena, query, options, error) : NULL;
    }
    Plan *plan = plan_pass_through(arena, text, prescan.shape, options);
    plan->prescan = prescan;
    if (query) {
        plan->prefixes = query->prefixes;
    } else {
        Error *syntax_error = ARENA_NEW(arena, Error);
        *syntax_error = *error;
        plan->syntax_error = syntax_error;
        *error = (Error){0};
    }
    return plan;
}
