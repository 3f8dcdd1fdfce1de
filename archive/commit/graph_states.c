#include "archive/commit/graph_states.h"

#include "archive/layout/change_graphs.h"
#include "archive/model/graph_split.h"
#include "archive/model/names.h"
#include "catalog/graph_state.h"

enum {
    /* Graphs are planned a few at a time: the journal's notes for them go in one request, and their
     * triples are in memory together. */
    GRAPHS_PER_ROUND = 64,
    TRIPLES_PER_ROUND = 100000,

    /* A graph shares parts between its states if it is large, or has changed often and is not tiny.
     * Otherwise a state is one part, which a query over many graphs matches as cheaply as a plain
     * copy. */
    LARGE_GRAPH = 1000,
    OFTEN_CHANGED = 4,
    TINY_GRAPH = 8,
};

Layout graph_state_layout(Layout layout, const GraphState *state, size_t earlier_count)
{
    bool shares_parts = state->graph.kind == TERM_NONE || state->triples >= LARGE_GRAPH ||
                        (earlier_count >= OFTEN_CHANGED && state->triples >= TINY_GRAPH);
    return shares_parts ? layout : LAYOUT_SNAPSHOT;
}

/* One graph's share of the commit. */
typedef struct {
    GraphState *state;
    GraphStates earlier;
    Content content;
    Difference *difference; /* NULL in a first version. */
    ChangeGraphs change_graphs;
    Placement placement;
} GraphWrite;

typedef struct {
    Transaction *transaction;
    Version *version;
    GraphSplit *split;
    bool is_split_done;
    GraphWrite writes[GRAPHS_PER_ROUND];
    size_t count;
    Arena arena; /* For one round. */
} Round;

static bool plan_change_set(Round *round, GraphWrite *write, Error *error)
{
    Transaction *transaction = round->transaction;
    GraphState *state = write->state;
    TRY(write->difference =
            content_compare(transaction->writer, &write->content, state->parent, error));
    write->change_graphs =
        change_graphs_plan(&transaction->batch, &transaction->arena, write->difference);
    ChangeSet *changes = ARENA_NEW(&transaction->arena, ChangeSet);
    *changes = change_graphs_describe(&write->change_graphs, state, write->difference);
    state->change_set = changes;
    return true;
}

static bool plan_graph(Round *round, GraphWrite *write, const Term *name, Error *error)
{
    Transaction *transaction = round->transaction;
    Writer *writer = transaction->writer;
    Content *content = &write->content;
    const GraphState *parent = content->parent = version_graph(round->version->parent, name);
    write->earlier = dataset_graph_states(&round->arena, writer->dataset, name);
    GraphState *state = write->state = ARENA_NEW(&transaction->arena, GraphState);
    *state = (GraphState){
        .iri = graph_name_new(&transaction->arena, writer->dataset_iri, "states"),
        .label = round->version->label,
        .position = write->earlier.count,
        .parent = parent,
        .triples = (parent ? parent->triples : 0) + triple_set_count(content->added) -
                   triple_set_count(content->removed),
        .graph = *name,
    };
    Layout layout = graph_state_layout(writer_layout(writer), state, write->earlier.count);
    /* Reading a small graph whole takes one request, and saves the look-ups. */
    TRY((parent && layout == LAYOUT_PACKED) || content_complete(writer, content, error));
    TRY(!round->version->parent || plan_change_set(round, write, error));
    TRY(content_measure(content, write->difference, &transaction->arena, state, error));
    write->placement = (Placement){
        .layout = layout,
        .generation = writer_generation(writer),
        .earlier = &write->earlier,
        .registered = &write->earlier,
        .is_live = true,
        .version = state,
        .content = content,
        .change = write->difference,
        .change_leaving = write->change_graphs.leaving,
    };
    return !state->triples || transaction_plan_version(transaction, &write->placement, error);
}

static bool plan_round(Round *round, Error *error)
{
    const Config *config = round->transaction->writer->config;
    uint64_t triples = 0;
    while (round->count < GRAPHS_PER_ROUND && triples < TRIPLES_PER_ROUND) {
        Content content = {.removed = triple_set_new(config), .added = triple_set_new(config)};
        Term name;
        Step step = graph_split_next(round->split, &round->transaction->arena, &name,
                                     content.removed, content.added, error);
        if (step != STEP_ROW) {
            content_free(&content);
            round->is_split_done = true;
            return step == STEP_END;
        }
        GraphWrite *write = &round->writes[round->count++];
        *write = (GraphWrite){.content = content};
        TRY(plan_graph(round, write, &name, error));
        triples += triple_set_count(content.removed) +
                   triple_set_count(write->content.whole ? write->content.whole : content.added);
    }
    return true;
}

static bool write_round(Round *round, Error *error)
{
    Transaction *transaction = round->transaction;
    TRY(transaction->state != TRANSACTION_LEASED || transaction_journal(transaction, error));
    for (size_t i = 0; i < round->count; i++) {
        GraphWrite *write = &round->writes[i];
        TRY(!write->difference || change_graphs_write(&transaction->batch, &write->change_graphs,
                                                      write->difference, error));
        TRY(!write->state->triples ||
            transaction_write_version(transaction, &write->placement, error));
        version_add_state(&transaction->arena, round->version, write->state);
    }
    writer_show_progress(transaction->writer, "storing graphs", round->version->new_states.count,
                         0);
    return task_check(transaction->writer->task, error);
}

static void end_round(Round *round)
{
    for (; round->count; round->count--) {
        GraphWrite *write = &round->writes[round->count - 1];
        placement_free(&write->placement);
        difference_close(write->difference);
        content_free(&write->content);
    }
    arena_free(&round->arena);
}

/* A triple whose language tag changed its case leaves and comes back, so that it is stored again.
 */
static bool split_changes(GraphSplit *split, const Difference *difference, Error *error)
{
    return graph_split_add(split, difference->removed, false, error) &&
           graph_split_add(split, difference->old_spellings, false, error) &&
           graph_split_add(split, difference->added, true, error) &&
           graph_split_add(split, difference->new_spellings, true, error);
}

bool graph_states_write(Transaction *transaction, Version *version, const Difference *difference,
                        TripleSet *whole, Error *error)
{
    Round round = {transaction, version, .split = graph_split_new(transaction->writer->config)};
    version_inherit_graphs(version);
    bool ok = difference ? split_changes(round.split, difference, error)
                         : graph_split_add(round.split, whole, true, error);
    while (ok && !round.is_split_done) {
        ok = plan_round(&round, error) && write_round(&round, error);
        end_round(&round);
    }
    graph_split_free(round.split);
    return ok;
}
