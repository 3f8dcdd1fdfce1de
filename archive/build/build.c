#include "archive/build/build.h"

#include "archive/build/graph.h"
#include "archive/build/graph_set.h"
#include "archive/build/ledger.h"
#include "catalog/graph_state.h"
#include "store/sparql.h"

enum {
    GRAPHS_A_QUERY = 200
};

/* From each graph that the build fills to its member. */
static bool claim(Arena *arena, Map *claims, Slice graph, const BuildMember *member, Error *error)
{
    const BuildMember *rival = map_get(claims, graph);
    if (rival == member) {
        return FAIL(error, ERROR_CONFLICT,
                    "two graphs of \"%s\" would go into the graph <%.*s>; the manifest's "
                    "\"graphs\" can give its default graph another",
                    member->dataset->name.data, SLICE_ARGS(graph));
    }
    if (rival) {
        return FAIL(error, ERROR_CONFLICT,
                    "two datasets would go into the graph <%.*s>:\n  %s\n  %s", SLICE_ARGS(graph),
                    member_chain(arena, rival).data, member_chain(arena, member).data);
    }
    map_put(arena, claims, graph, member);
    return true;
}

/* The data chooses the names of named graphs, and the target may be the archive's own store. */
static bool check_name(Arena *arena, const Build *build, const OwnGraphs *own,
                       const BuildMember *member, const GraphState *state, Error *error)
{
    const Term *name = &state->graph;
    if (name->kind == TERM_BLANK) {
        return FAIL(
            error, ERROR_INPUT,
            "%s/%s has a graph named by the blank node _:%.*s, which no request can name in "
            "a store; commit it under an IRI",
            member->dataset->name.data, member->version->label.data, SLICE_ARGS(name->value));
    }
    Slice ledger =
        arena_format(arena, "%s" TARGET_LEDGER, runtime_config(build->runtime)->iri_prefix.data);
    return name->kind == TERM_NONE ||
           !(own_graphs_contain(own, name->value) || slice_equal(name->value, ledger)) ||
           FAIL(error, ERROR_CONFLICT,
                "%s/%s has a graph <%.*s>, a name that the archive needs for itself",
                member->dataset->name.data, member->version->label.data, SLICE_ARGS(name->value));
}

static bool claim_graphs(Arena *arena, const Build *build, const BuildMembers *members, Map *claims,
                         Slices *graphs, Error *error)
{
    for (size_t i = 0; i < members->count; i++) {
        const BuildMember *member = members->items[i];
        OwnGraphs own = own_graphs_find(arena, build->catalog, member->dataset->backend);
        GraphStates states = version_graphs(arena, member->version);
        for (size_t j = 0; j < states.count; j++) {
            Slice graph = graph_set_target(arena, member, states.items[j]);
            TRY(check_name(arena, build, &own, member, states.items[j], error) &&
                claim(arena, claims, graph, member, error));
            LIST_PUSH(arena, graphs, graph);
        }
    }
    return true;
}

bool build_check(Arena *arena, const Build *build, const BuildMembers *members, Error *error)
{
    return claim_graphs(arena, build, members, &(Map){0}, &(Slices){0}, error);
}

static bool refuse_used(void *claims, const Term *row, Error *error)
{
    const BuildMember *member = map_get(claims, row[0].value);
    bool is_movable = member && slice_equal(member->graph, row[0].value);
    return FAIL(error, ERROR_CONFLICT,
                "the graph <%.*s> holds triples that no build put there; %s, or give --overwrite",
                SLICE_ARGS(row[0].value),
                is_movable ? "choose another in the manifest's \"graphs\"" : "drop it");
}

static bool check_vacant(Arena *arena, const Build *build, const Slices *graphs, Map *claims,
                         const Map *holdings, Error *error)
{
    Slices fresh = {0};
    for (size_t i = 0; i < graphs->count; i++) {
        if (!map_contains(holdings, graphs->items[i])) {
            LIST_PUSH(arena, &fresh, graphs->items[i]);
        }
    }
    for (size_t first = 0; first < fresh.count; first += GRAPHS_A_QUERY) {
        Buffer query = sparql_new();
        sparql_append(&query, "SELECT ?g { VALUES ?g {");
        for (size_t i = first; i < fresh.count && i < first + GRAPHS_A_QUERY; i++) {
            sparql_append(&query, " $", fresh.items[i]);
        }
        sparql_append(&query, " } GRAPH ?g { ?s ?p ?o } } LIMIT 1");
        TRY(sparql_look_up(build->target, build->task, &query, 1, refuse_used, claims, error));
    }
    return true;
}

/* The digest tells a version from its namesake in a dataset that was dropped and made again. */
static const Version *find_held(const Dataset *dataset, const Holding *holding)
{
    const Version *version = holding ? dataset_version_with_iri(dataset, holding->version) : NULL;
    bool is_known =
        version && slice_equal(version->digest, holding->digest) &&
        (!holding->loading.length || dataset_version_with_iri(dataset, holding->loading));
    return is_known ? version : NULL;
}

static bool build_member(const Build *build, const Holding *holding, GraphReport *report,
                         Error *error)
{
    const Dataset *dataset = report->member->dataset;
    const Version *wanted = report->member->version;
    const Version *held = build->is_full ? NULL : find_held(dataset, holding);
    if (!held) {
        report->outcome = OUTCOME_LOADED;
        return graph_load(build, dataset, wanted, report, error);
    }
    report->earlier = held;
    if (holding->loading.length) {
        const Version *interrupted = dataset_version_with_iri(dataset, holding->loading);
        report->outcome = OUTCOME_UPDATED;
        TRY(graph_update(build, dataset, held, interrupted, NULL, report, error));
        held = interrupted;
    }
    if (held != wanted) {
        report->outcome = OUTCOME_UPDATED;
        return graph_update(build, dataset, held, wanted, NULL, report, error);
    }
    return true;
}

static bool drop_others(Arena *arena, const Build *build, const Holdings *holdings,
                        const Map *claims, GraphReports *reports, Error *error)
{
    Slices graphs = {0};
    for (size_t i = 0; i < holdings->count; i++) {
        if (!map_contains(claims, holdings->items[i].graph)) {
            LIST_PUSH(arena, &graphs, holdings->items[i].graph);
        }
    }
    TRY(graph_set_drop(arena, build, &graphs, error));
    for (size_t i = 0; i < graphs.count; i++) {
        LIST_PUSH(arena, reports,
                  (GraphReport){.outcome = OUTCOME_DROPPED, .graph = graphs.items[i]});
    }
    return true;
}

static bool fail_in_member(const BuildMember *member, Error *error)
{
    error_prefix(error, "building \"%s\"", member->dataset->name.data);
    return false;
}

bool build_run(Arena *arena, const Build *build, const BuildMembers *members, GraphReports *reports,
               Error *error)
{
    Map claims = {0};
    Slices graphs = {0};
    Holdings holdings = {0};
    TRY(claim_graphs(arena, build, members, &claims, &graphs, error) &&
        ledger_read(arena, runtime_config(build->runtime), build->target, build->task, &holdings,
                    error));
    Map held = holdings_by_graph(arena, &holdings);
    TRY(build->may_overwrite || check_vacant(arena, build, &graphs, &claims, &held, error));

    GraphSet **sets = ARENA_ARRAY(arena, GraphSet *, members->count);
    bool drops_first = false;
    for (size_t i = 0; i < members->count; i++) {
        const BuildMember *member = members->items[i];
        if (member->version->has_named_graphs) {
            TRY((sets[i] = graph_set_plan(arena, build, member, &held, error)) ||
                fail_in_member(member, error));
            drops_first = true;
        }
    }
    /* A graph that a crash left behind would pass for sharing blank nodes that were replaced. */
    TRY(!drops_first || drop_others(arena, build, &holdings, &claims, reports, error));
    for (size_t i = 0; i < members->count; i++) {
        const BuildMember *member = members->items[i];
        if (sets[i]) {
            TRY(graph_set_build(sets[i], reports, error) || fail_in_member(member, error));
            continue;
        }
        GraphReport report = {.graph = member->graph, .member = member};
        TRY(build_member(build, map_get(&held, member->graph), &report, error) ||
            fail_in_member(member, error));
        LIST_PUSH(arena, reports, report);
    }
    return drops_first || drop_others(arena, build, &holdings, &claims, reports, error);
}
