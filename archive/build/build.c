#include "archive/build/build.h"

#include "archive/build/graph.h"
#include "archive/build/ledger.h"
#include "store/sparql.h"

static bool is_member(const BuildMembers *members, Slice graph)
{
    for (size_t i = 0; i < members->count; i++) {
        if (slice_equal(members->items[i]->graph, graph)) {
            return true;
        }
    }
    return false;
}

static bool check_vacant(const Build *build, Slice graph, Error *error)
{
    bool is_used;
    TRY(sparql_has_triples(build->target, build->task, graph, &is_used, error));
    return !is_used || FAIL(error, ERROR_CONFLICT,
                            "the graph <%s> holds triples that no build put there; choose "
                            "another in the manifest's \"graphs\", or give --overwrite",
                            graph.data);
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
        TRY(graph_update(build, dataset, held, interrupted, report, error));
        held = interrupted;
    }
    if (held != wanted) {
        report->outcome = OUTCOME_UPDATED;
        return graph_update(build, dataset, held, wanted, report, error);
    }
    return true;
}

bool build_run(Arena *arena, const Build *build, const BuildMembers *members, GraphReports *reports,
               Error *error)
{
    Holdings holdings = {0};
    TRY(ledger_read(arena, runtime_config(build->runtime), build->target, build->task, &holdings,
                    error));
    for (size_t i = 0; i < members->count && !build->may_overwrite; i++) {
        Slice graph = members->items[i]->graph;
        TRY(holdings_find(&holdings, graph) || check_vacant(build, graph, error));
    }
    for (size_t i = 0; i < members->count; i++) {
        const BuildMember *member = members->items[i];
        GraphReport report = {.graph = member->graph, .member = member};
        if (!build_member(build, holdings_find(&holdings, member->graph), &report, error)) {
            error_prefix(error, "building \"%s\"", member->dataset->name.data);
            return false;
        }
        LIST_PUSH(arena, reports, report);
    }
    for (size_t i = 0; i < holdings.count; i++) {
        Slice graph = holdings.items[i].graph;
        if (!is_member(members, graph)) {
            TRY(graph_drop(build, graph, error));
            LIST_PUSH(arena, reports, (GraphReport){.outcome = OUTCOME_DROPPED, .graph = graph});
        }
    }
    return true;
}
