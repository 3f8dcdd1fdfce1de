/* The graphs of members whose versions have named graphs (catalog/graph_state.h). */
#pragma once

#include "rewrite/scope/scope.h"

/* One state of a graph, and the members that have it. */
typedef struct {
    ScopeMember member; /* With the state in place of the version. */
    RowRanges rows;     /* Positions among the members. */
} GraphSpan;

typedef LIST(GraphSpan *) GraphSpans;

/* The state of a graph; one with its name and no parts if the version lacks it. */
const GraphState *graph_or_empty(Arena *arena, const Version *version, const Term *name);

/* The member with the states of one graph in place of its versions. */
ScopeMember member_of_graph(Arena *arena, const ScopeMember *member, const Term *name);

GraphSpan *graph_span_new(Arena *arena, ScopeMember member, size_t row);

/* Each state that any member has on `side`, once, the default graph's too. A member that follows
 * its parent costs only the graphs that it changed. */
GraphSpans graph_spans(Arena *arena, const ScopeMember *members, size_t count, DeltaSide side);

/* For each member of a delta, each graph whose state differs between the two sides. */
GraphSpans graph_spans_changed(Arena *arena, const ScopeMember *members, size_t count);

static inline const Term *graph_span_name(const GraphSpan *span)
{
    return &span->member.state.version->graph;
}

/* A span for each of some graphs of one version. */
GraphSpans graph_spans_of_states(Arena *arena, const Dataset *dataset, const GraphStates *states);
