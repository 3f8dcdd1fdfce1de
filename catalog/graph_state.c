#include "catalog/graph_state.h"

#include "rdf/vocabulary.h"

#include <assert.h>

/* A persistent treap, so that a version with one changed graph among thousands costs a path of
 * nodes, and catalogs that are in use never change. Priorities are hashes of the keys. */
struct StateMap {
    const Term *key; /* The graph's name, or the IRI of its one part. */
    const GraphState *state;
    const Version *owner; /* Only while it is made may the node change. */
    uint64_t priority;
    StateMap *children[2];
};

static int compare_names(const Term *a, const Term *b)
{
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : slice_compare(a->value, b->value);
}

static const GraphState *find_state(const StateMap *node, const Term *name)
{
    for (int order; node; node = node->children[order > 0]) {
        if ((order = compare_names(name, node->key)) == 0) {
            return node->state;
        }
    }
    return NULL;
}

/* Gives a node of `owner`. */
static StateMap *put_state(Arena *arena, StateMap *node, const Version *owner, const Term *key,
                           const GraphState *state)
{
    if (!node || node->owner != owner) {
        StateMap *copy = ARENA_NEW(arena, StateMap);
        *copy = node ? *node : (StateMap){key, state, .priority = slice_hash(key->value)};
        copy->owner = owner;
        node = copy;
    }
    int order = compare_names(key, node->key);
    if (order == 0) {
        node->state = state;
        return node;
    }
    bool side = order > 0;
    StateMap *child = node->children[side] =
        put_state(arena, node->children[side], owner, key, state);
    if (child->priority <= node->priority) {
        return node;
    }
    node->children[side] = child->children[!side];
    child->children[!side] = node;
    return child;
}

static void list_states(Arena *arena, const StateMap *node, GraphStates *states)
{
    for (; node; node = node->children[1]) {
        list_states(arena, node->children[0], states);
        if (node->state->triples) {
            LIST_PUSH(arena, states, node->state);
        }
    }
}

const GraphState *version_graph(const Version *version, const Term *name)
{
    if (!version || !version->has_named_graphs) {
        return name->kind == TERM_NONE ? version : NULL;
    }
    const GraphState *state = find_state(version->graphs, name);
    return state && state->triples ? state : NULL;
}

const GraphState *version_default_graph(const Version *version)
{
    return version_graph(version, &(Term){0});
}

GraphStates version_graphs(Arena *arena, const Version *version)
{
    GraphStates states = {0};
    if (version && version->has_named_graphs) {
        list_states(arena, version->graphs, &states);
    } else if (version) {
        LIST_PUSH(arena, &states, version);
    }
    return states;
}

static bool is_current(const Version *version, const GraphState *state)
{
    return version_graph(version, &state->graph) == state;
}

GraphStates version_packed_graphs(Arena *arena, const Version *version)
{
    GraphStates states = {0};
    list_states(arena, version->packed_graphs, &states);
    size_t kept = 0;
    for (size_t i = 0; i < states.count; i++) {
        if (is_current(version, states.items[i])) {
            states.items[kept++] = states.items[i];
        }
    }
    states.count = kept;
    return states;
}

const GraphState *version_graph_with_part(const Version *version, Slice part)
{
    Term key = term_iri(part);
    const GraphState *state = find_state(version->whole_graphs, &key);
    return state && is_current(version, state) ? state : NULL;
}

GraphStates version_new_states(Arena *arena, const Version *version)
{
    return version->has_named_graphs ? version->new_states : version_graphs(arena, version);
}

GraphStates dataset_graph_states(Arena *arena, const Dataset *dataset, const Term *name)
{
    if (!dataset || !dataset->has_named_graphs) {
        return dataset && name->kind == TERM_NONE ? dataset->versions : (GraphStates){0};
    }
    const GraphState *state = find_state(dataset->last_states, name);
    size_t count = state ? state->position + 1 : 0;
    GraphStates states = {ARENA_ARRAY(arena, const GraphState *, count), count, count};
    for (; state; state = state->previous_state) {
        states.items[state->position] = state;
    }
    return states;
}

const GraphState *dataset_find_state(const Dataset *dataset, Slice iri)
{
    for (size_t i = dataset->versions.count; i-- > 0;) {
        const Version *version = dataset->versions.items[i];
        if (!version->has_named_graphs && slice_equal(version->iri, iri)) {
            return version;
        }
        for (size_t j = 0; j < version->new_states.count; j++) {
            if (slice_equal(version->new_states.items[j]->iri, iri)) {
                return version->new_states.items[j];
            }
        }
    }
    return NULL;
}

void version_inherit_graphs(Version *version)
{
    const Version *parent = version->parent;
    version->has_named_graphs = true;
    if (parent) {
        assert(parent->has_named_graphs);
        version->graphs = parent->graphs;
        version->packed_graphs = parent->packed_graphs;
        version->whole_graphs = parent->whole_graphs;
        version->graphs_have_doubles = parent->graphs_have_doubles;
        version->graph_count = parent->graph_count;
        version->has_blank_nodes |= parent->has_blank_nodes;
        version->has_surrogates |= parent->has_surrogates;
    }
}

static void index_named_graph(Arena *arena, Version *version, const GraphState *state)
{
    if (state->parts.count > 1) {
        version->packed_graphs =
            put_state(arena, version->packed_graphs, version, &state->graph, state);
    } else if (state->parts.count) {
        Term *part = ARENA_NEW(arena, Term);
        *part = term_iri(state->parts.items[0]);
        version->whole_graphs = put_state(arena, version->whole_graphs, version, part, state);
    }
}

void version_add_state(Arena *arena, Version *version, const GraphState *state)
{
    assert(version->has_named_graphs);
    if (state->graph.kind != TERM_NONE) {
        version->graph_count += state->triples > 0;
        version->graph_count -= version_graph(version, &state->graph) != NULL;
        index_named_graph(arena, version, state);
    }
    version->graphs_have_doubles |=
        properties_find(&state->properties, SLICE(DQ "hasDoubles")) != NULL;
    version->graphs = put_state(arena, version->graphs, version, &state->graph, state);
    version->has_blank_nodes |= state->has_blank_nodes || state->graph.kind == TERM_BLANK;
    version->has_surrogates |= state->has_surrogates;
    LIST_PUSH(arena, &version->new_states, state);
}

void dataset_add_state(Arena *arena, Dataset *dataset, const Version *version, GraphState *state)
{
    state->previous_state = find_state(dataset->last_states, &state->graph);
    state->position = state->previous_state ? state->previous_state->position + 1 : 0;
    dataset->last_states = put_state(arena, dataset->last_states, version, &state->graph, state);
}
