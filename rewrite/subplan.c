#include "rewrite/subplan.h"

#include "rewrite/remote/request.h"

Subplan *subplan_new(Planner *planner, SubplanKind kind)
{
    Subplan *subplan = ARENA_NEW(planner->arena, Subplan);
    subplan->kind = kind;
    return subplan;
}

static bool is_column_full(const InlineData *table, size_t column)
{
    for (size_t row = 0; row < table->row_count; row++) {
        if (table->cells.items[row * table->variables.count + column].kind == TERM_NONE) {
            return false;
        }
    }
    return true;
}

Subplan *subplan_table(Planner *planner, InlineData *table)
{
    Subplan *subplan = subplan_new(planner, SUBPLAN_TABLE);
    subplan->table = table;
    subplan->variables = table->variables;
    subplan->estimate = (double)table->row_count;
    for (size_t column = 0; column < table->variables.count; column++) {
        if (is_column_full(table, column)) {
            LIST_PUSH(planner->arena, &subplan->always_bound, table->variables.items[column]);
        }
    }
    return subplan;
}

Subplan *subplan_row(Planner *planner, Slice variable, Term value)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    LIST_PUSH(planner->arena, &table->variables, variable);
    LIST_PUSH(planner->arena, &table->cells, value);
    table->row_count = 1;
    return subplan_table(planner, table);
}

Subplan *subplan_unit(Planner *planner)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->row_count = 1;
    return subplan_table(planner, table);
}

Subplan *subplan_empty(Planner *planner, const Slices *variables)
{
    InlineData *table = ARENA_NEW(planner->arena, InlineData);
    table->variables = variables ? *variables : (Slices){0};
    return subplan_table(planner, table);
}

bool subplan_is_unit(const Subplan *subplan)
{
    return subplan->kind == SUBPLAN_TABLE && subplan->table->row_count == 1 &&
           !subplan->variables.count;
}

bool subplan_is_empty(const Subplan *subplan)
{
    return subplan->kind == SUBPLAN_TABLE && subplan->table->row_count == 0;
}

static PlanNode *node_like(Planner *planner, PlanKind kind, const Subplan *subplan)
{
    PlanNode *node = ARENA_NEW(planner->arena, PlanNode);
    node->kind = kind;
    node->estimate = subplan->estimate;
    node->limit = NO_LIMIT;
    LIST_APPEND(planner->arena, &node->variables, &subplan->variables);
    LIST_APPEND(planner->arena, &node->always_bound, &subplan->always_bound);
    return node;
}

PlanNode *node_over(Planner *planner, PlanKind kind, Subplan *input)
{
    PlanNode *node = node_like(planner, kind, input);
    LIST_PUSH(planner->arena, &node->inputs, subplan_node(planner, input));
    return node;
}

static bool needs_left_side(const PlanNode *node)
{
    if (node->kind == PLAN_SERVICE) {
        return node->request->endpoint.kind == TERM_VARIABLE;
    }
    return (node->kind == PLAN_FILTER || node->kind == PLAN_PROJECT) &&
           needs_left_side(node->inputs.items[0]);
}

Subplan *subplan_of_node(Planner *planner, PlanNode *node)
{
    Subplan *subplan = subplan_new(planner, SUBPLAN_NODE);
    subplan->node = node;
    subplan->variables = node->variables;
    subplan->always_bound = node->always_bound;
    subplan->estimate = node->estimate;
    subplan->needs_left_side = needs_left_side(node);
    return subplan;
}

PlanNode *subplan_node(Planner *planner, Subplan *subplan)
{
    static const PlanKind kinds[] = {[SUBPLAN_REMOTE] = PLAN_REQUEST,
                                     [SUBPLAN_TABLE] = PLAN_TABLE,
                                     [SUBPLAN_UNION] = PLAN_UNION,
                                     [SUBPLAN_EXPANSION] = PLAN_EXPAND_VERSIONS};
    if (subplan->node) {
        return subplan->node;
    }
    PlanNode *node = node_like(planner, kinds[subplan->kind], subplan);
    node->request = subplan->remote ? request_select(planner, subplan) : NULL;
    node->table = subplan->table;
    node->keys = subplan->keys;
    node->expansion = subplan->expansion;
    for (size_t i = 0; i < subplan->inputs.count; i++) {
        LIST_PUSH(planner->arena, &node->inputs, subplan_node(planner, subplan->inputs.items[i]));
    }
    return subplan->node = node;
}

Subplan *subplan_seal(Planner *planner, Subplan *subplan)
{
    return subplan_of_node(planner, subplan_node(planner, subplan));
}

Subplan *subplan_expand_versions(Planner *planner, Subplan *input, const Slices *keys,
                                 VersionExpansion *expansion, InlineData *table)
{
    Arena *arena = planner->arena;
    Subplan *subplan = subplan_new(planner, SUBPLAN_EXPANSION);
    LIST_PUSH(arena, &subplan->inputs, input);
    subplan->keys = keys ? *keys : (Slices){0};
    subplan->expansion = expansion ? expansion : ARENA_NEW(arena, VersionExpansion);
    subplan->table = table;
    subplan->variables = input->variables;
    subplan->always_bound = input->always_bound;
    subplan->estimate = input->estimate;
    if (!subplan->expansion->only_prunes) {
        Slices variables = slices_difference(arena, &input->variables, &subplan->keys);
        Slices always_bound = slices_difference(arena, &input->always_bound, &subplan->keys);
        subplan->variables = slices_union(arena, &variables, &table->variables);
        subplan->always_bound = slices_union(arena, &always_bound, &table->variables);
        subplan->estimate *= (double)table->row_count;
    }
    return subplan;
}

Subplan *subplan_without(Planner *planner, Subplan *subplan, const Slices *unused)
{
    if (!slices_contain_any(&subplan->variables, unused)) {
        return subplan;
    }
    if (subplan->kind == SUBPLAN_EXPANSION) {
        return subplan_expand_versions(planner,
                                       subplan_without(planner, subplan->inputs.items[0], unused),
                                       &subplan->keys, subplan->expansion, subplan->table);
    }
    if (subplan->kind != SUBPLAN_REMOTE || subplan->remote->query) {
        return subplan;
    }
    Subplan *narrow = subplan_new(planner, SUBPLAN_REMOTE);
    narrow->remote = subplan->remote;
    narrow->estimate = subplan->estimate;
    narrow->variables = slices_difference(planner->arena, &subplan->variables, unused);
    narrow->always_bound = slices_difference(planner->arena, &subplan->always_bound, unused);
    return narrow;
}

Slices context_keys_in(const Context *context, const Subplan *subplan)
{
    Slices keys = {0};
    for (const Context *block = context; block; block = block->outer) {
        if (slices_contain_any(&subplan->variables, &block->keys)) {
            slices_add_all(context->planner->arena, &keys, &block->keys);
        }
    }
    return keys;
}

Subplan *context_align(const Context *context, Subplan *subplan, const Subplan *other)
{
    for (const Context *block = context; block; block = block->outer) {
        if ((!other || slices_contain_any(&other->variables, &block->keys)) &&
            !slices_contain_all(&subplan->variables, &block->keys)) {
            subplan = subplan_join(context, subplan, block->members);
        }
    }
    return subplan;
}
