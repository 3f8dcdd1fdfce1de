#include "archive/read/lineage.h"

#include "base/set.h"
#include "rdf/blank/namer.h"
#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"

enum {
    SUBJECTS_A_REQUEST = 200
};

typedef struct {
    const History *history;
    Term resource;
    const Graph **states;
    Terms subjects; /* The resource, and each blank node that has been part of its description. */
    Set labels;
    Set touched; /* Graphs with a change about one of those. */
} LineageReader;

static bool ask_for_changes(LineageReader *lineage, size_t first, Error *error)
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
    buffer_append_text(&query, " } GRAPH ?graph { ?change <" EVO "subject> ?subject } }");
    InlineData graphs;
    TRY(history_ask_store(history, buffer_finish(&query, history->arena), &graphs, error));
    for (size_t i = 0; i < graphs.cells.count; i++) {
        set_add(history->arena, &lineage->touched, graphs.cells.items[i].value);
    }
    return true;
}

static bool may_differ_from_parent(const LineageReader *lineage, const Version *version)
{
    const Dataset *dataset = lineage->history->dataset;
    return !dataset->has_typed_changes || dataset->is_original || dataset->is_adopted ||
           !version->parent || !version->change_set ||
           set_contains(&lineage->touched, version->change_set->iri);
}

static bool read_state(LineageReader *lineage, const Version *version, Error *error)
{
    Arena *arena = lineage->history->arena;
    Graph *state = ARENA_NEW(arena, Graph);
    state->arena = arena;
    Triple key = {.subject = lineage->resource, .graph = history_key_graph(lineage->history)};
    TRY(graph_fetch(state, lineage->history, version, &(Triples){&key, 1, 0}, error));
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
            if (!ask_for_changes(&lineage, asked, error)) {
                return NULL;
            }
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
           FAIL(error, ERROR_NOT_FOUND, "version \"%.*s\" of \"%.*s\" says nothing about <%.*s>",
                SLICE_ARGS(version->label), SLICE_ARGS(history->dataset->name), SLICE_ARGS(iri));
}
