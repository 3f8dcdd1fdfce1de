#include "archive/model/graph_list.h"

#include "catalog/graph_state.h"
#include "rdf/vocabulary.h"

void version_list_graphs(Arena *arena, const Dataset *dataset, const Version *version,
                         Slices *graphs)
{
    if (version_is_foreign(dataset, version)) {
        return;
    }
    for (size_t i = 0; i < version->parts.count; i++) {
        LIST_PUSH(arena, graphs, version->parts.items[i]);
    }
    if (version->record_set.length) {
        LIST_PUSH(arena, graphs, version->record_set);
    }
}

Slices dataset_list_graphs(Arena *arena, const Dataset *dataset)
{
    Slices graphs = {0};
    for (size_t i = 0; i < dataset->versions.count; i++) {
        const Version *version = dataset->versions.items[i];
        GraphStates states = version_new_states(arena, version);
        for (size_t j = 0; j < states.count; j++) {
            const GraphState *state = states.items[j];
            version_list_graphs(arena, dataset, state, &graphs);
            LIST_PUSH(arena, &graphs, state->materialized);
            if (version->has_named_graphs && state->change_set) {
                LIST_PUSH(arena, &graphs, state->change_set->added);
                LIST_PUSH(arena, &graphs, state->change_set->removed);
            }
        }
    }
    for (size_t i = 0; i < dataset->change_sets.count; i++) {
        LIST_PUSH(arena, &graphs, dataset->change_sets.items[i]->iri);
        LIST_PUSH(arena, &graphs, dataset->change_sets.items[i]->added);
        LIST_PUSH(arena, &graphs, dataset->change_sets.items[i]->removed);
    }
    for (size_t i = 0; i < dataset->properties.count; i++) {
        if (slice_equal(dataset->properties.items[i].predicate, SLICE(DQ "owns"))) {
            LIST_PUSH(arena, &graphs, dataset->properties.items[i].object.value);
        }
    }
    return graphs;
}
