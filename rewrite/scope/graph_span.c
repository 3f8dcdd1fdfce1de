#include "rewrite/scope/graph_span.h"

#include "catalog/graph_state.h"

const GraphState *graph_or_empty(Arena *arena, const Version *version, const Term *name)
{
    const GraphState *state = version_graph(version, name);
    if (state) {
        return state;
    }
    GraphState *empty = ARENA_NEW(arena, GraphState);
    empty->graph = *name;
    return empty;
}

ScopeMember member_of_graph(Arena *arena, const ScopeMember *member, const Term *name)
{
    ScopeMember own = *member;
    own.state.version = graph_or_empty(arena, member->state.version, name);
    if (member->before.version) {
        own.before.version = graph_or_empty(arena, member->before.version, name);
    }
    return own;
}

GraphSpan *graph_span_new(Arena *arena, ScopeMember member, size_t row)
{
    GraphSpan *span = ARENA_NEW(arena, GraphSpan);
    RowRange *range = ARENA_NEW(arena, RowRange);
    *range = (RowRange){row, 1};
    *span = (GraphSpan){member, {range, 1, 1}};
    return span;
}

/* The names of the graphs whose states differ. `old` may be NULL. */
static Terms changed_graphs(Arena *arena, const Version *old, const Version *new)
{
    Terms names = {0};
    const Version *child = !old ? NULL : new->parent == old ? new : old->parent == new ? old : NULL;
    GraphStates states = child ? child->new_states : version_graphs(arena, new);
    for (size_t i = 0; i < states.count; i++) {
        if (child || version_graph(old, &states.items[i]->graph) != states.items[i]) {
            LIST_PUSH(arena, &names, states.items[i]->graph);
        }
    }
    GraphStates earlier = child ? (GraphStates){0} : version_graphs(arena, old);
    for (size_t i = 0; i < earlier.count; i++) {
        if (!version_graph(new, &earlier.items[i]->graph)) {
            LIST_PUSH(arena, &names, earlier.items[i]->graph);
        }
    }
    return names;
}

typedef struct {
    Arena *arena;
    size_t member_count;
    GraphSpans spans;
    Map by_state; /* A state's address to its span. */
} SpanList;

static Slice address_of(const GraphState *const *state)
{
    return (Slice){(const char *)state, sizeof(GraphState *)};
}

/* The state is taken to last until the last member, unless end_span() says otherwise. */
static void begin_span(SpanList *list, ScopeMember member, size_t row)
{
    GraphSpan *span = map_get(&list->by_state, address_of(&member.state.version));
    if (span) {
        LIST_PUSH(list->arena, &span->rows, (RowRange){row, 1});
    } else {
        span = graph_span_new(list->arena, member, row);
        LIST_PUSH(list->arena, &list->spans, span);
        map_put(list->arena, &list->by_state, address_of(&span->member.state.version), span);
    }
    span->rows.items[span->rows.count - 1].count = list->member_count - row;
}

static void end_span(SpanList *list, const GraphState *state, size_t row)
{
    GraphSpan *span = map_get(&list->by_state, address_of(&state));
    RowRange *last = &span->rows.items[span->rows.count - 1];
    last->count = row - last->first;
}

static GraphSpans spans_of_states(Arena *arena, ScopeMember member, const GraphStates *states)
{
    GraphSpans spans = {0};
    for (size_t i = 0; i < states->count; i++) {
        member.state.version = states->items[i];
        LIST_PUSH(arena, &spans, graph_span_new(arena, member, 0));
    }
    return spans;
}

GraphSpans graph_spans_of_states(Arena *arena, const Dataset *dataset, const GraphStates *states)
{
    return spans_of_states(arena, (ScopeMember){.dataset = dataset}, states);
}

GraphSpans graph_spans(Arena *arena, const ScopeMember *members, size_t count, DeltaSide side)
{
    if (count == 1) {
        ScopeMember member = {.dataset = members->dataset, .state = *member_state(members, side)};
        GraphStates states = version_graphs(arena, member.state.version);
        return spans_of_states(arena, member, &states);
    }
    SpanList list = {.arena = arena, .member_count = count};
    Arena scratch = {0};
    const Version *previous = NULL;
    for (size_t row = 0; row < count; row++) {
        ScopeMember member = {.dataset = members[row].dataset,
                              .state = *member_state(&members[row], side)};
        const Version *version = member.state.version;
        Terms names = changed_graphs(&scratch, previous, version);
        for (size_t i = 0; i < names.count; i++) {
            const GraphState *old = version_graph(previous, &names.items[i]);
            if (old) {
                end_span(&list, old, row);
            }
            if ((member.state.version = version_graph(version, &names.items[i]))) {
                begin_span(&list, member, row);
            }
        }
        previous = version;
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return list.spans;
}

GraphSpans graph_spans_changed(Arena *arena, const ScopeMember *members, size_t count)
{
    GraphSpans spans = {0};
    Arena scratch = {0};
    for (size_t row = 0; row < count; row++) {
        const ScopeMember *member = &members[row];
        Terms names = changed_graphs(&scratch, member->before.version, member->state.version);
        for (size_t i = 0; i < names.count; i++) {
            LIST_PUSH(arena, &spans,
                      graph_span_new(arena, member_of_graph(arena, member, &names.items[i]), row));
        }
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return spans;
}
