#include "rewrite/patterns/many_graphs.h"

#include "catalog/graph_state.h"
#include "grammar/variables.h"
#include "rewrite/patterns/group.h"

enum {
    /* Up to here, listing the graphs costs little, and gives the store their parts to start from.
     */
    MOST_GRAPHS_TO_LIST = 256,
};

/* Any other pattern may need a row for each graph: to count no rows, or to match an empty path. */
static bool needs_only_matches(Arena *arena, const Pattern *pattern)
{
    const Pattern *body = pattern->body;
    TRY(group_is_basic(body) && group_needs_a_triple(body));
    for (size_t i = 0; i < body->children.count; i++) {
        TRY(body->children.items[i]->kind != PATTERN_RECORD);
    }
    Set mentioned = {0};
    pattern_add_mentioned(arena, body, &mentioned);
    return !set_contains(&mentioned, pattern->name.value);
}

static const View *view_of_whole_graphs(Planner *planner, const Dataset *dataset,
                                        const Version *version, Slice variable, size_t count)
{
    Arena *arena = planner->arena;
    View *view = ARENA_NEW(arena, View);
    *view = (View){.kind = VIEW_PARTS,
                   .backend = dataset->backend,
                   .dataset = dataset,
                   .size = (double)version->triples,
                   .has_surrogates = version->has_surrogates,
                   .has_doubles = version->graphs_have_doubles,
                   .keys = ARENA_NEW(arena, InlineData),
                   .expansion = ARENA_NEW(arena, VersionExpansion)};
    LIST_PUSH(arena, &view->keys->variables, variable);
    view->keys->row_count = count;
    *view->expansion = (VersionExpansion){.is_over_graphs = true, .version = version};
    planner->reads_blank_nodes |= version->has_blank_nodes;
    return view;
}

Subplan *plan_many_graphs(const Context *context, const Pattern *pattern, GraphStates *others)
{
    Planner *planner = context->planner;
    const NamedGraphs *graphs = context->graphs;
    const State *state = member_state(graphs->family.members, graphs->side);
    const Version *version = state->version;
    bool is_one_plain_version =
        !graphs->next && !graphs->family.keys && !graphs->edited.count && !state->ontology;
    if (!is_one_plain_version || version->graph_count <= MOST_GRAPHS_TO_LIST ||
        planner->options->push_down == PUSH_DOWN_PER_VERSION ||
        !needs_only_matches(planner->arena, pattern)) {
        return NULL;
    }
    *others = version_packed_graphs(planner->arena, version);
    /* A join on the graph's name keeps the graphs apart, so the body needs no keys. */
    Context inside = *context;
    inside.keys = (Slices){0};
    inside.outer = NULL;
    const View *view =
        view_of_whole_graphs(planner, graphs->family.members->dataset, version, pattern->name.value,
                             version->graph_count - others->count);
    return plan_group_on(&inside, view, pattern->body);
}
