#include "archive/build/graph_set.h"

#include "archive/build/bulk_load.h"
#include "archive/build/ledger.h"
#include "archive/read/exact.h"
#include "catalog/graph_state.h"
#include "rdf/iri.h"
#include "store/sparql.h"

enum {
    GRAPHS_AN_UPDATE = 25,     /* Each is an operation, of which a store takes only so many. */
    TRIPLES_PER_REQUEST = 200, /* A request costs about as much as reading this many. */
    PROGRESS_INTERVAL = 1024,
};

/* One graph of the member. */
typedef struct Target {
    const GraphState *state;
    const GraphState *held;        /* NULL if it must be loaded whole. */
    const GraphState *interrupted; /* What an update from `held` was on its way to, or NULL. */
    GraphReport report;
    bool lacks_blank_nodes;
    struct Target *shares_with; /* In a forest whose trees are the graphs that share blank nodes. */
} Target;

typedef LIST(Target *) Targets;

struct GraphSet {
    Arena *arena;
    const Build *build;
    const BuildMember *member;
    Targets targets;

    /* For one pass over quads. */
    Map nodes; /* From a blank node's label to the first Target that had it. */
    BulkLoad *load;
    uint64_t done;
};

Slice graph_set_target(Arena *arena, const BuildMember *member, const GraphState *state)
{
    return state->graph.kind == TERM_NONE
               ? member->graph
               : arena_copy(arena, iri_repair(arena, state->graph.value));
}

typedef bool QuadTaker(GraphSet *set, Target *target, const Triple *quad, Error *error);

/* Reads a state for its one target, or the version for those of `by_name`. */
static bool read_source(GraphSet *set, Target *only, const Map *by_name, QuadTaker *take,
                        Error *error)
{
    const Build *build = set->build;
    Rows *rows = exact_triples(build->runtime, build->task, set->member->dataset,
                               only ? only->state : set->member->version, error);
    const Term *row = NULL;
    Step step = rows ? STEP_ROW : STEP_ERROR;
    while (step == STEP_ROW && (step = rows_next(rows, &row, error)) == STEP_ROW) {
        Triple quad = quad_of_row(rows, row);
        Target *target = only ? only : map_get(by_name, quad.graph.value);
        step = !target || take(set, target, &quad, error) ? step : STEP_ERROR;
    }
    rows_close(rows);
    return step == STEP_END;
}

/* Each graph by itself, unless reading the whole version is cheaper. */
static bool read_targets(GraphSet *set, const Targets *targets, QuadTaker *take, Error *error)
{
    if (targets->count > 1 + set->member->version->triples / TRIPLES_PER_REQUEST) {
        Map by_name = {0};
        for (size_t i = 0; i < targets->count; i++) {
            map_put(set->arena, &by_name, targets->items[i]->state->graph.value, targets->items[i]);
        }
        return read_source(set, NULL, &by_name, take, error);
    }
    for (size_t i = 0; i < targets->count; i++) {
        TRY(read_source(set, targets->items[i], NULL, take, error));
    }
    return true;
}

static Target *root_of(Target *target)
{
    while (target->shares_with) {
        Target *above = target->shares_with->shares_with;
        target->shares_with = above ? above : target->shares_with;
        target = target->shares_with;
    }
    return target;
}

static bool link_node(GraphSet *set, Target *target, const Term *node, Error *error)
{
    if (node->kind != TERM_BLANK) {
        return true;
    }
    Target *first = map_get(&set->nodes, node->value);
    if (!first) {
        map_put(set->arena, &set->nodes, arena_copy(set->arena, node->value), target);
    } else if (root_of(first) != root_of(target)) {
        const StoreProfile *profile = store_profile(set->build->target, set->build->task, error);
        TRY(profile);
        if (!profile->loads_quads) {
            return FAIL(
                error, ERROR_INPUT,
                "the graphs <%s> and <%s> share the blank node _:%.*s, but this store loads "
                "one graph a request and would make two nodes of it; build into a store "
                "that loads N-Quads, such as Oxigraph or Fuseki, or give the node an IRI",
                first->report.graph.data, target->report.graph.data, SLICE_ARGS(node->value));
        }
        root_of(target)->shares_with = root_of(first);
    }
    return true;
}

static bool link_nodes(GraphSet *set, Target *target, const Triple *quad, Error *error)
{
    return link_node(set, target, &quad->subject, error) &&
           link_node(set, target, &quad->object, error);
}

static bool find_shared_nodes(GraphSet *set, Error *error)
{
    Targets with_nodes = {0};
    bool has_changed = false;
    for (size_t i = 0; i < set->targets.count; i++) {
        Target *target = set->targets.items[i];
        if (target->state->has_blank_nodes) {
            LIST_PUSH(set->arena, &with_nodes, target);
            has_changed |= target->held != target->state;
        }
    }
    return !has_changed || with_nodes.count < 2 ||
           read_targets(set, &with_nodes, link_nodes, error);
}

static void find_held(Target *target, const Dataset *dataset, const Holding *holding)
{
    Arena arena = {0};
    GraphStates states = dataset_graph_states(&arena, dataset, &target->state->graph);
    for (size_t i = 0; i < states.count; i++) {
        const GraphState *state = states.items[i];
        if (slice_equal(state->iri, holding->version) &&
            slice_equal(state->digest, holding->digest)) {
            target->held = state;
        }
        if (slice_equal(state->iri, holding->loading)) {
            target->interrupted = state;
        }
    }
    arena_free(&arena);
    /* Blank nodes are sent once for all graphs, and so cannot follow two differences in turn. */
    if (target->held && holding->loading.length &&
        (!target->interrupted || target->interrupted->has_blank_nodes ||
         target->held->has_blank_nodes || target->state->has_blank_nodes)) {
        target->held = NULL;
    }
}

GraphSet *graph_set_plan(Arena *arena, const Build *build, const BuildMember *member,
                         const Map *holdings, Error *error)
{
    GraphSet *set = ARENA_NEW(arena, GraphSet);
    *set = (GraphSet){arena, build, .member = member};
    GraphStates states = version_graphs(arena, member->version);
    for (size_t i = 0; i < states.count; i++) {
        Target *target = ARENA_NEW(arena, Target);
        target->state = states.items[i];
        target->report = (GraphReport){.graph = graph_set_target(arena, member, target->state),
                                       .member = member};
        const Holding *holding = map_get(holdings, target->report.graph);
        if (holding && !build->is_full) {
            find_held(target, member->dataset, holding);
        }
        LIST_PUSH(arena, &set->targets, target);
    }
    return find_shared_nodes(set, error) ? set : NULL;
}

static size_t measure_update(size_t count, size_t first)
{
    return count - first < GRAPHS_AN_UPDATE ? count - first : GRAPHS_AN_UPDATE;
}

static bool record(const Build *build, const Holdings *holdings, Error *error)
{
    const Config *config = runtime_config(build->runtime);
    for (size_t first = 0; first < holdings->count; first += GRAPHS_AN_UPDATE) {
        size_t count = measure_update(holdings->count, first);
        Buffer update = sparql_new();
        for (size_t i = 0; i < count; i++) {
            buffer_append_text(&update, i ? " ;\n" : "");
            ledger_write(&update, config, &holdings->items[first + i]);
        }
        TRY(sparql_update(build->target, build->task, &update, error) &&
            ledger_confirm(config, build->target, build->task, holdings->items + first, count,
                           error));
    }
    return true;
}

/* Sends `form` with each graph's IRI. The ledger must say that they are being loaded. */
static bool clear(Arena *arena, const Build *build, const Slices *graphs, const char *form,
                  Error *error)
{
    for (size_t first = 0; first < graphs->count; first += GRAPHS_AN_UPDATE) {
        Buffer update = sparql_new();
        for (size_t i = 0; i < measure_update(graphs->count, first); i++) {
            sparql_append(&update, form, graphs->items[first + i]);
            buffer_append_text(&update, " ;\n");
        }
        Receipt receipt =
            ledger_receipt(arena, runtime_config(build->runtime), graphs->items[first]);
        buffer_append_text(&update, "INSERT DATA { ");
        receipt_write(&update, &receipt);
        buffer_append_char(&update, '}');
        TRY(sparql_update(build->target, build->task, &update, error) &&
            receipt_check(build->target, build->task, &receipt, error));
    }
    return true;
}

#define DROP_GRAPH "DROP SILENT GRAPH $"
#define DELETE_BLANK_NODES                                                                         \
    "WITH $ DELETE { ?s ?p ?o } WHERE { ?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) }"

bool graph_set_drop(Arena *arena, const Build *build, const Slices *graphs, Error *error)
{
    Holdings leaving = {0};
    Holdings gone = {0};
    for (size_t i = 0; i < graphs->count; i++) {
        LIST_PUSH(arena, &leaving, (Holding){graphs->items[i], .loading = SLICE(LOADING_NOTHING)});
        LIST_PUSH(arena, &gone, (Holding){.graph = graphs->items[i]});
    }
    return record(build, &leaving, error) && clear(arena, build, graphs, DROP_GRAPH, error) &&
           record(build, &gone, error);
}

/* All but its blank nodes. */
static bool update_target(GraphSet *set, Target *target, Error *error)
{
    const Dataset *dataset = set->member->dataset;
    const GraphState *held = target->report.earlier = target->held;
    if (target->interrupted) {
        target->report.outcome = OUTCOME_UPDATED;
        TRY(graph_update(set->build, dataset, held, target->interrupted, NULL, &target->report,
                         error));
        held = target->interrupted;
    }
    if (held == target->state) {
        return true;
    }
    target->report.outcome = OUTCOME_UPDATED;
    return graph_update(set->build, dataset, held, target->state, &target->lacks_blank_nodes,
                        &target->report, error);
}

/* The graphs to load whole, those whose blank nodes changed, and those that share one with either.
 */
static Targets list_pending(GraphSet *set)
{
    const Targets *targets = &set->targets;
    for (size_t i = 0; i < targets->count; i++) {
        Target *target = targets->items[i];
        root_of(target)->lacks_blank_nodes |= !target->held || target->lacks_blank_nodes;
    }
    Targets pending = {0};
    for (size_t i = 0; i < targets->count; i++) {
        if (root_of(targets->items[i])->lacks_blank_nodes) {
            LIST_PUSH(set->arena, &pending, targets->items[i]);
        }
    }
    return pending;
}

static bool load_quad(GraphSet *set, Target *target, const Triple *quad, Error *error)
{
    const Build *build = set->build;
    if (target->held && !triple_has_blank_node(quad)) {
        return true;
    }
    target->report.additions += !target->held;
    if (set->done++ % PROGRESS_INTERVAL == 0) {
        if (build->progress) {
            build->progress(set->member->dataset->name.data, set->done, 0);
        }
        TRY(task_check(build->task, error));
    }
    Term graph = term_iri(target->report.graph);
    Triple placed = triple_in_graph(quad, &graph);
    return bulk_load_add(set->load, &placed, error);
}

static bool load_targets(GraphSet *set, const Targets *targets, Error *error)
{
    const Build *build = set->build;
    set->load = bulk_load_new(build->target, build->task, set->member->graph,
                              runtime_config(build->runtime)->limits.sort_memory, error);
    bool ok = set->load && read_targets(set, targets, load_quad, error) &&
              bulk_load_finish(set->load, error);
    bulk_load_free(set->load);
    return ok;
}

/* All are marked as unknown before any is touched, so after a crash no graph passes for sharing a
 * blank node with one that was loaded again. */
static bool load_pending(GraphSet *set, const Targets *pending, Error *error)
{
    Arena *arena = set->arena;
    Holdings unknown = {0};
    Holdings loaded = {0};
    Slices whole = {0};
    Slices partial = {0};
    for (size_t i = 0; i < pending->count; i++) {
        const Target *target = pending->items[i];
        Slice graph = target->report.graph;
        LIST_PUSH(arena, &unknown, (Holding){graph, .loading = target->state->iri});
        LIST_PUSH(arena, &loaded,
                  (Holding){graph, target->state->iri, .digest = target->state->digest});
        LIST_PUSH(arena, target->held ? &partial : &whole, graph);
    }
    const Build *build = set->build;
    return record(build, &unknown, error) && clear(arena, build, &whole, DROP_GRAPH, error) &&
           clear(arena, build, &partial, DELETE_BLANK_NODES, error) &&
           load_targets(set, pending, error) && record(build, &loaded, error);
}

bool graph_set_build(GraphSet *set, GraphReports *reports, Error *error)
{
    for (size_t i = 0; i < set->targets.count; i++) {
        Target *target = set->targets.items[i];
        target->report.outcome = target->held ? OUTCOME_KEPT : OUTCOME_LOADED;
        TRY(!target->held || update_target(set, target, error));
    }
    Targets pending = list_pending(set);
    TRY(!pending.count || load_pending(set, &pending, error));
    for (size_t i = 0; i < set->targets.count; i++) {
        LIST_PUSH(set->arena, reports, set->targets.items[i]->report);
    }
    return true;
}
