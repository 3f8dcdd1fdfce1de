#include "archive/read/lineage.h"

#include "base/set.h"
#include "catalog/graph_state.h"
#include "catalog/move_token.h"
#include "rdf/blank/namer.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"

enum {
    SUBJECTS_A_REQUEST = 200,

    /* Each named graph takes a request; past this many, one asks all graphs together. */
    MOST_GRAPHS_ASKED = 3,
};

typedef struct {
    const History *history;
    Term resource;
    const Graph **states;
    Terms subjects; /* The resource, and each blank node that has been part of its description. */
    Set labels;
    Set touched; /* Graphs with a change about one of those. */

    /* With named graphs: the stored graphs with a triple about one of those, and the keys that find
     * the resource. */
    Set parts;
    Triples keys;
} LineageReader;

/* Adds the stored graphs in which `pattern` matches with one of some subjects as ?subject. */
static bool ask_for_graphs(LineageReader *lineage, size_t first, const char *pattern, Set *found,
                           Error *error)
{
    const History *history = lineage->history;
    Buffer query = buffer_unbounded(); /* The subjects and graphs, which are in memory. */
    buffer_append_text(&query, "SELECT DISTINCT ?graph { VALUES ?subject {");
    for (size_t i = first; i < lineage->subjects.count && i < first + SUBJECTS_A_REQUEST; i++) {
        Term stored;
        if (!history_encode(history, &lineage->subjects.items[i], &stored, error)) {
            buffer_free(&query);
            return false;
        }
        buffer_append_char(&query, ' ');
        term_write(&query, &stored);
    }
    buffer_format(&query, " } GRAPH ?graph { %s } }", pattern);
    InlineData graphs;
    TRY(history_ask_store(history, buffer_finish(&query, history->arena), &graphs, error));
    for (size_t i = 0; i < graphs.cells.count; i++) {
        set_add(history->arena, found, graphs.cells.items[i].value);
    }
    return true;
}

/* A commit that moves a triple from one part to another could hide it from the question. */
static bool ask_for_parts(LineageReader *lineage, size_t first, Error *error)
{
    const History *history = lineage->history;
    MoveToken token =
        move_token_new(history->runtime, history->task, history->dataset, history->arena);
    bool has_moved = false;
    do {
        TRY(ask_for_graphs(lineage, first, "?subject ?predicate ?object", &lineage->parts, error));
        TRY(!moves_can_show(history->dataset, history_profile(history)) ||
            move_token_renew(&token, &has_moved, error));
    } while (has_moved);
    return true;
}

static bool ask_about_subjects(LineageReader *lineage, size_t first, Error *error)
{
    return ask_for_graphs(lineage, first, "?change <" EVO "subject> ?subject", &lineage->touched,
                          error) &&
           (!lineage->history->dataset->has_named_graphs || ask_for_parts(lineage, first, error));
}

/* Whether a state, which may be NULL, is of a graph in view and says something of the subjects. */
static bool state_has_subject(const LineageReader *lineage, const GraphState *state)
{
    const Term *graph = lineage->history->graph;
    TRY(state && (!graph || term_equal(graph, &state->graph)));
    for (size_t i = 0; i < state->parts.count; i++) {
        if (set_contains(&lineage->parts, state->parts.items[i])) {
            return true;
        }
    }
    return false;
}

static bool changes_graph_with_subject(const LineageReader *lineage, const Version *version)
{
    GraphStates states = version_new_states(lineage->history->arena, version);
    for (size_t i = 0; i < states.count; i++) {
        if (state_has_subject(lineage, states.items[i]) ||
            state_has_subject(lineage, version_graph(version->parent, &states.items[i]->graph))) {
            return true;
        }
    }
    return false;
}

static bool may_differ_from_parent(const LineageReader *lineage, const Version *version)
{
    const Dataset *dataset = lineage->history->dataset;
    if (!version->parent) {
        return true;
    }
    TRY(!dataset->has_named_graphs || changes_graph_with_subject(lineage, version));
    return !dataset->has_typed_changes || dataset->is_original || dataset->is_adopted ||
           !version->change_set || set_contains(&lineage->touched, version->change_set->iri);
}

/* Looks for the resource only in the graphs that ever described it, if those are few. */
static void choose_keys(LineageReader *lineage)
{
    const History *history = lineage->history;
    const Dataset *dataset = history->dataset;
    Triples *keys = &lineage->keys;
    Set names = {0};
    for (size_t i = 0; dataset->has_named_graphs && i < dataset->versions.count; i++) {
        GraphStates states = version_new_states(history->arena, dataset->versions.items[i]);
        for (size_t j = 0; j < states.count; j++) {
            const GraphState *state = states.items[j];
            if (state_has_subject(lineage, state) &&
                set_add(history->arena, &names, state->graph.value)) {
                LIST_PUSH(history->arena, keys,
                          (Triple){.subject = lineage->resource, .graph = state->graph});
            }
        }
    }
    if (!dataset->has_named_graphs || keys->count > MOST_GRAPHS_ASKED) {
        keys->count = 0;
        LIST_PUSH(history->arena, keys, (Triple){.subject = lineage->resource, .graph = ANY_GRAPH});
    }
}

static bool read_state(LineageReader *lineage, const Version *version, Error *error)
{
    Arena *arena = lineage->history->arena;
    Graph *state = ARENA_NEW(arena, Graph);
    state->arena = arena;
    TRY(graph_fetch(state, lineage->history, version, &lineage->keys, error));
    TRY(graph_fetch_blank_nodes(state, lineage->history, version, error));
    for (size_t i = 0; i < state->triples.count; i++) {
        const Term *object = &state->triples.items[i].object;
        if (object->kind == TERM_BLANK && set_add(arena, &lineage->labels, object->value)) {
            LIST_PUSH(arena, &lineage->subjects, *object);
        }
    }
    lineage->states[version->position] = state;
    return true;
}

static const Graph **read_states(const History *history, Term resource, const bool *in_scope,
                                 Error *error)
{
    const Versions *versions = &history->dataset->versions;
    LineageReader lineage = {history, resource,
                             .states = ARENA_ARRAY(history->arena, const Graph *, versions->count)};
    LIST_PUSH(history->arena, &lineage.subjects, lineage.resource);
    for (size_t asked = 0; asked < lineage.subjects.count;) {
        for (; asked < lineage.subjects.count; asked += SUBJECTS_A_REQUEST) {
            if (!ask_about_subjects(&lineage, asked, error)) {
                return NULL;
            }
        }
        if (lineage.subjects.count == 1) {
            choose_keys(&lineage);
        }
        asked = lineage.subjects.count;
        for (size_t i = 0; i < versions->count; i++) {
            if (in_scope[i] && !lineage.states[i] &&
                may_differ_from_parent(&lineage, versions->items[i]) &&
                !read_state(&lineage, versions->items[i], error)) {
                return NULL;
            }
        }
    }
    for (size_t i = 0; i < versions->count; i++) {
        if (in_scope[i] && !lineage.states[i]) {
            lineage.states[i] = lineage.states[versions->items[i]->parent->position];
        }
    }
    return lineage.states;
}

static bool are_empty(const Graph **states, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        TRY(!states[i] || !states[i]->triples.count);
    }
    return true;
}

const Graph **lineage_read(const History *history, Slice iri, const bool *in_scope, Error *error)
{
    Slice label = blank_name_in(iri);
    if (label.length) {
        const Graph **states = read_states(history, term_blank(label), in_scope, error);
        /* Data that was crawled from a fragment holds such an IRI as an IRI. */
        if (!states || !are_empty(states, history->dataset->versions.count)) {
            return states;
        }
    }
    return read_states(history, term_iri(iri), in_scope, error);
}

static const Version *trace(const Graph **states, const Version *version, const Triple *triple)
{
    for (;;) {
        const Version *parent = version->parent;
        const Version *merged = version->merged;
        if (parent && (states[parent->position] == states[version->position] ||
                       graph_contains(states[parent->position], triple))) {
            version = parent;
        } else if (merged && graph_contains(states[merged->position], triple)) {
            version = merged;
        } else {
            return version;
        }
    }
}

bool lineage_blame(const History *history, Slice iri, const Version *version, Origins *origins,
                   Error *error)
{
    const bool *ancestors = dataset_mark_ancestors(history->arena, history->dataset, version);
    const Graph **states = lineage_read(history, iri, ancestors, error);
    TRY(states);
    const Triples *triples = &states[version->position]->triples;
    *origins = (Origins){0};
    for (size_t i = 0; i < triples->count; i++) {
        LIST_PUSH(history->arena, origins,
                  (Origin){triples->items[i], trace(states, version, &triples->items[i])});
    }
    return origins->count ||
           FAIL(error, ERROR_NOT_FOUND, "version \"%.*s\" of \"%.*s\" says nothing about <%.*s>%s",
                SLICE_ARGS(version->label), SLICE_ARGS(history->dataset->name), SLICE_ARGS(iri),
                history->graph ? " in that graph" : "");
}
