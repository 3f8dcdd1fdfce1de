#include "executor/operators/correlation.h"

#include "grammar/walk.h"

typedef struct {
    Correlations *correlations;
    Slices found;
} Collector;

static void collect(void *context, Slice *variable)
{
    Collector *collector = context;
    if (slices_contain(&collector->correlations->outer, *variable)) {
        slices_add(collector->correlations->arena, &collector->found, *variable);
    }
}

/* The outer variables in the node's own expressions and tests. */
static Slices used_by(Correlations *correlations, const PlanNode *node)
{
    Collector collector = {.correlations = correlations};
    Walker walker = {.variable = collect, .context = &collector};
    if (node->expression) {
        walk_expression(&walker, node->expression);
    }
    for (size_t i = 0; i < node->assignments.count; i++) {
        walk_expression(&walker, node->assignments.items[i].expression);
    }
    for (size_t i = 0; i < node->order.count; i++) {
        walk_expression(&walker, node->order.items[i].expression);
    }
    for (size_t i = 0; i < node->tests.count; i++) {
        slices_add_all(correlations->arena, &collector.found,
                       &correlation_of(correlations, node->tests.items[i].plan)->reads);
    }
    return collector.found;
}

/* For a node whose inputs are separable. `below` has the outer variables that they read, and `used`
 * those that the node itself reads. */
static bool is_separable(Correlations *correlations, const PlanNode *node, const Slices *below,
                         const Slices *used)
{
    const Slices *always_bound =
        node->inputs.count ? &node->inputs.items[0]->always_bound : &node->always_bound;
    TRY(slices_contain_all(always_bound, used));
    switch (node->kind) {
    case PLAN_LEFT_JOIN:
    case PLAN_MINUS:
    case PLAN_DIFFERENCE:
        return slices_contain_all(always_bound,
                                  &correlation_of(correlations, node->inputs.items[1])->reads);
    case PLAN_GROUP:
    case PLAN_SLICE:
    case PLAN_CLOSURE:
        return slices_contain_all(&node->keys, below) && slices_contain_all(always_bound, below);
    default:
        return slices_contain_all(&node->variables, below);
    }
}

Correlation *correlation_of(Correlations *correlations, const PlanNode *node)
{
    Arena *arena = correlations->arena;
    Correlation *own = map_get(&correlations->by_node, (Slice){(const char *)&node, sizeof node});
    if (own) {
        return own;
    }
    own = ARENA_NEW(arena, Correlation);
    *own = (Correlation){.node = node, .is_separable = true};
    map_put(arena, &correlations->by_node, (Slice){(const char *)&own->node, sizeof node}, own);
    Collector collector = {.correlations = correlations};
    for (size_t i = 0; i < node->inputs.count; i++) {
        const Correlation *input = correlation_of(correlations, node->inputs.items[i]);
        slices_add_all(arena, &collector.found, &input->reads);
        own->is_separable &= input->is_separable;
    }
    Slices used = used_by(correlations, node);
    own->is_separable &= is_separable(correlations, node, &collector.found, &used);
    slices_add_all(arena, &collector.found, &used);
    for (size_t i = 0; i < node->variables.count; i++) {
        collect(&collector, &node->variables.items[i]);
    }
    own->reads = collector.found;
    return own;
}
